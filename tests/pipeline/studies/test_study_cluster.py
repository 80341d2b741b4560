"""Studies on real Dask worker processes, on loopback only."""

import os
import shutil
import signal
import socket
import sys

import polars as pl
import pytest
from polars.testing import assert_frame_equal
from study_cases import beam, long_beam

import rcbatch
import rckernels
from rcbatch.studies import cluster, execution
from rcbatch.studies.execution import Execution
from rcbatch.studyfile import read_study
from rckernels import threads

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(threads, "available", lambda: 2)
        with cluster._client("local") as started:
            yield started


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(execution, "CHUNK_ROWS", 2000)


SAMPLE = {"count": 8, "method": "sobol", "q": {"distribution": "gumbel", "mean": 100, "sd": 30}}
STUDIES = {
    "rows": beam() | {"sample": SAMPLE},
    "best": long_beam(3, where="M_u >= 250", minimize="cost", keep=5),
    "front": long_beam(3, minimize="cost", maximize="M_u", per="mode"),
    "statistics": beam(statistics="M_u", share={"failure": "M_u < q"}, per="fc") | {"sample": SAMPLE},
    "table": beam(where="M_u >= M", minimize="cost", per="case"),
    "for_all": beam(where="M_u >= M", minimize="cost", per="member", for_all=True),
    "search": long_beam(9, where="M_u >= M", minimize="cost", per="member", for_all=True)
    | {"search": {"evaluations": 300}},
    "quantiles": beam(statistics="M_u", quantiles=0.3, sensitivity="M_u", per="fc") | {"sample": SAMPLE},
    "form": beam(where="beta >= 3") | {"sample": SAMPLE, "reliability": {"margin": "M_u - q"}},
    "importance": beam()
    | {"sample": SAMPLE | {"count": 128}, "reliability": {"margin": "M_u - q", "method": "importance"}},
}
TABLE = pl.DataFrame({"case": list("abcde"), "member": list("xyxzy"), "M": [100, 200, 150, 900, 50]})


@pytest.mark.parametrize("kind", STUDIES)
def test_the_same_result_and_messages_as_without_dask(client, kind, capsys):
    table = TABLE if kind in ("table", "for_all", "search") else None
    expected = rcbatch.study(STUDIES[kind], table=table)
    told = [line for line in capsys.readouterr().err.splitlines() if "compiling" not in line]
    found = rcbatch.study(STUDIES[kind], table=table, scheduler=client.scheduler.address)
    assert_frame_equal(found, expected, check_exact=True)
    assert capsys.readouterr().err.splitlines() == told


def test_a_local_cluster_listens_on_loopback_only(client):
    import psutil

    processes = [psutil.Process(pid) for pid in (os.getpid(), *client.run(os.getpid).values())]
    connections = getattr(psutil.Process, "net_connections", None) or psutil.Process.connections  # before psutil 6
    listening = [each for process in processes for each in connections(process) if each.status == "LISTEN"]
    assert {each.laddr.ip for each in listening} == {"127.0.0.1"}


@pytest.mark.parametrize(("owner", "name"), [(rcbatch, "__version__"), (cluster, "CODE")])
def test_a_worker_with_other_code_is_refused(client, monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, "99")
    with pytest.raises(rcbatch.InputError, match="install the same on all"):
        rcbatch.study(beam(), scheduler=client.scheduler.address)


def test_the_digest_follows_every_line_but_not_its_ending(tmp_path, monkeypatch):
    home = shutil.copytree(rckernels.__path__[0], tmp_path / "rckernels", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(rckernels, "__path__", [str(home)])
    laws = home / "mechanics" / "laws.py"
    laws.write_bytes(laws.read_bytes().replace(b"\n", b"\r\n"))
    assert cluster._code_digest() == cluster.CODE
    laws.write_bytes(laws.read_bytes().replace(b"0.85", b"0.86"))
    assert cluster._code_digest() != cluster.CODE


def test_a_client_is_used_and_left_open(client):
    study = STUDIES["best"]
    assert_frame_equal(rcbatch.study(study, scheduler=client), rcbatch.study(study))
    assert client.submit(abs, -1).result() == 1


def test_a_worker_without_rcbatch_says_so_and_lives():
    with (
        distributed.LocalCluster(
            n_workers=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as own,
        own.get_client() as bare,
    ):
        bare.run(exec, "import sys; sys.modules['rcbatch'] = sys.modules['rckernels'] = None")
        before = bare.run(os.getpid)
        with pytest.raises(rcbatch.InputError, match="each worker needs rcbatch installed"):
            rcbatch.study(beam(), scheduler=bare)
        assert bare.run(os.getpid) == before


def test_a_killed_worker_changes_nothing_and_few_spans_are_in_flight(client):
    study = long_beam(8, statistics="M_u", per="mode")
    run = Execution(read_study(study).study, client.scheduler.address)
    for number, _ in enumerate(run.partials()):
        if number == 3:
            assert client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) <= 12
            os.kill(min(client.run(os.getpid).values()), getattr(signal, "SIGKILL", signal.SIGTERM))
    assert number > 30
    assert_frame_equal(run.reduced(), rcbatch.study(study), check_exact=True)


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        with pytest.raises(rcbatch.InputError, match="no Dask scheduler answers"):
            rcbatch.study(beam(), scheduler=f"tcp://127.0.0.1:{own.getsockname()[1]}")


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(rcbatch.InputError, match="the extra 'dask'"):
        rcbatch.study(beam(), scheduler="local")
