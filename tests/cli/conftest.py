import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from flatslab.cli import main

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder, with table.csv and a coarsely meshed floor.toml."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FLATSLAB_DEBUG", raising=False)
    monkeypatch.setenv("COLUMNS", "1000")
    shutil.copy(ROOT / "examples/connections.csv", "table.csv")
    starter = (ROOT / "flatslab/cli/starter.toml").read_text()
    Path("floor.toml").write_text(starter + "[analysis]\nmesh_size = 1.0\ncolumn_mesh_size = 0.2\n")
    return tmp_path


@pytest.fixture
def run():
    def run(command, status=0):
        result = CliRunner().invoke(main, command, catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "unexpectedly" not in result.stderr
        return result

    return run
