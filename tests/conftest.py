"""Without gmsh's system libraries the tests that need it are skipped, except in CI."""

import os

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")


def _gmsh_is_missing():
    try:
        import gmsh  # noqa: F401
    except (ImportError, OSError):
        return True
    return False


def _skipped_for_gmsh(report):
    if report.failed and not os.environ.get("CI") and "gmsh" in report.longreprtext and _gmsh_is_missing():
        report.outcome = "skipped"
        report.longrepr = (report.nodeid, 0, "gmsh cannot be loaded: the README says what to install")
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _skipped_for_gmsh((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _skipped_for_gmsh((yield))
