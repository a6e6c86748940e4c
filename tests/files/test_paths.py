import io
from functools import partial

import pytest

import flatslab as fs
from tests.floors import two_by_two

read_dxf = partial(fs.read_dxf, thickness=0.2, concrete=fs.Concrete(fck=30))
READERS = [fs.load, fs.read_connections, read_dxf]


@pytest.fixture(scope="module")
def writers():
    floor = fs.design(two_by_two(), "ec2-2004", method="frames", remedies=False)
    return {".toml": floor.slab.save, ".html": floor.write_report, ".csv": floor.write_tables, ".dxf": floor.write_dxf}


@pytest.mark.parametrize("path", [None, 3, b"floor.toml", io.StringIO(), "", "a\0b", "format = 1\nname = 'text'"])
def test_what_is_no_name_is_refused(writers, path):
    for function in (*READERS, *writers.values()):
        with pytest.raises(fs.FileError, match="name of a file"):
            function(path)


def test_a_file_is_never_written_under_another_kind_of_name(writers, tmp_path):
    path = tmp_path / "floor.pdf"
    path.write_text("old")
    for suffix, write in writers.items():
        with pytest.raises(fs.FileError, match=f"end its name with {suffix}"):
            write(path)
    assert path.read_text() == "old"


def test_the_home_folder_is_found_and_a_file_given_to_the_wrong_reader_is_recognised(writers, tmp_path, monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path))
    for suffix, own in zip((".toml", ".csv", ".dxf"), ("load", "read_connections", "read_dxf"), strict=True):
        writers[suffix](f"~/floor{suffix}")
        assert (tmp_path / f"floor{suffix}").exists()
        for read in READERS:
            if getattr(read, "func", read).__name__ != own:
                with pytest.raises(fs.FileError, match=f"and {own} take"):
                    read(f"~/floor{suffix}")


@pytest.mark.parametrize(
    ("read", "keys", "message"),
    [
        (fs.read_connections, {"sheet": 0}, "no sheet 0"),
        (fs.read_connections, {"encoding": 1250}, "no encoding 1250"),
        (fs.read_connections, {"ignore": 1}, "no column 'h'"),
        (read_dxf, {"layers": ["SLAB"]}, "layers is"),
        (read_dxf, {"column_defaults": 3}, "column_defaults is 3"),
    ],
)
def test_an_option_of_the_wrong_type_is_named(tmp_path, read, keys, message):
    (tmp_path / "table.csv").write_text("name,cx,cy,V\nP1,0.4,0.4,500\n")
    with pytest.raises((fs.FileError, fs.ModelError), match=message):
        read(tmp_path / "table.csv", **keys)
