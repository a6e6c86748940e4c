from pathlib import Path

import pytest

import flatslab as fs
from tests.floors import two_by_two


@pytest.fixture(scope="session")
def office():
    return fs.load(Path(__file__).parents[2] / "examples" / "office.toml")


@pytest.fixture(scope="session")
def quick():
    """`design` on a coarse mesh."""

    def design(slab, code="ec2-2004", **settings):
        return fs.design(slab, code, **{"mesh_size": 0.5, "column_mesh_size": 0.2, "remedies": False} | settings)

    return design


@pytest.fixture(scope="session")
def small(quick):
    return quick(two_by_two())
