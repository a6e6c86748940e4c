import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client

import flatslab as fs
from tests.floors import bare, two_by_two

COARSE = {"mesh_size": 0.6, "column_mesh_size": 0.2}
MODELS = {0.2: two_by_two().replace(thickness=0.2), "loose": bare(), 0.3: two_by_two().replace(thickness=0.3)}


def assert_complete(batch):
    assert list(batch.results) == [0.2, 0.3]
    for thickness, results in batch.results.items():
        assert results["dead"].reaction == pytest.approx(25 * thickness * 11.4 * 9.4)
    assert isinstance(batch.failures["loose"], fs.MechanismError)
    assert str(batch).startswith("2 done, 1 failed\nloose: MechanismError: the slab has no support")


def test_local_processes_report_a_failure_and_keep_the_rest():
    stages = []
    assert_complete(fs.run_batch(MODELS, progress=stages.append, **COARSE))
    assert stages[-1] == "Finished 3 of 3 models"


def test_the_callers_executor_is_used_and_left_open():
    with ThreadPoolExecutor(2) as pool:
        assert_complete(fs.run_batch(MODELS, executor=pool, **COARSE))
        assert pool.submit(int, "1").result() == 1


def test_a_dask_cluster():
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        assert_complete(fs.run_batch(MODELS, executor=client.get_executor(), **COARSE))
        designs = fs.run_batch(
            [two_by_two()], fs.design, executor=client.get_executor(), code="ec2-2004", remedies=False
        )
    assert len(designs.results[0].punching) == 9


def test_a_process_that_dies_loses_only_its_own_model():
    def work(slab):
        return slab.thickness if slab.columns else os._exit(1)

    batch = fs.run_batch(MODELS, work)
    assert (batch.results, list(batch.failures)) == ({0.2: 0.2, 0.3: 0.3}, ["loose"])


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "sweep.py"
    script.write_text("import flatslab as fs\nprint(fs.run_batch([2, 3], lambda side: side**2).results)")
    assert subprocess.run([sys.executable, script], capture_output=True, text=True).stdout == "{0: 4, 1: 9}\n"
