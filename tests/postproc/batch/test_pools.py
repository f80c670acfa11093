import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from dictionaries.errors import CjkpostError, MissingDependencyError
from postproc.batch import cluster
from postproc.batch.job import Failure, Task
from postproc.batch.pools import LocalPool, open_pool
from tests.waiting_job import WaitingJob

ENDLESS, QUICK = Task(Path("a"), 10**6, "a"), Task(Path("a"), 0, "a")


def check_time_limit(pool):
    pool.submit(0, ENDLESS)
    assert pool.collect() == (0, Failure("it did not finish within 0.5 seconds; --timeout allows more"))
    pool.submit(1, QUICK)
    assert pool.collect() == (1, b"done")


@pytest.mark.parametrize("workers", [0, 1])
def test_the_time_limit_covers_our_own_work_and_costs_one_page(workers):
    with open_pool(WaitingJob(), workers, None, 0.5) as pool:
        check_time_limit(pool)


def test_an_empty_cluster_is_reported_and_waited_for_and_has_the_time_limit_too(scheduler, caplog):
    with open_pool(WaitingJob(), 1, scheduler.scheduler_address, 0.5) as pool:
        assert "has no workers; waiting" in caplog.text
        threading.Timer(0.2, scheduler.scale, [1]).start()
        check_time_limit(pool)


def test_a_worker_with_another_release_is_refused(scheduler, tmp_path):
    from distributed import Client

    (tmp_path / "postproc").mkdir()
    (tmp_path / "postproc" / "__init__.py").touch()
    (tmp_path / "postproc" / "version.py").write_text("SOFTWARE = 'cjkpost 0.0.9'")
    options = ["--no-nanny", "--no-dashboard", "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address, *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}) as worker:
        try:
            with Client(scheduler, set_as_default=False) as client:
                client.wait_for_workers(1, timeout=60)
            with pytest.raises(MissingDependencyError, match=r"worker tcp://\S+ has cjkpost 0.0.9, and this machine"):
                cluster.DaskPool(WaitingJob(), scheduler.scheduler_address)
        finally:
            worker.kill()
    assert "has cjkpost" in cluster._attempt_on_worker(WaitingJob(), QUICK, 0, "0.0.9").message


def test_a_tls_address_without_certificates_says_what_to_set(scheduler):
    with pytest.raises(CjkpostError, match=r"tls:// needs certificates: set distributed.comm.tls"):
        cluster.DaskPool(WaitingJob(), scheduler.scheduler_address.replace("tcp", "tls"))


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch, caplog):
    assert LocalPool(WaitingJob(), 100).capacity == 100
    monkeypatch.setattr(sys, "platform", "win32")
    assert LocalPool(WaitingJob(), 100).capacity == 61
    assert "the most that Windows allows" in caplog.text
