"""The benchmarks compare like with like. Nothing here depends on how fast anything is."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

import rckernels
from rcbatch.bench import cardano, catalogue, jobs, measuring, peers, streaming, timing
from rcbatch.bench.workload import NUMPY_CASE, Disagreement, Workload, draw
from rckernels.call import Call
from rckernels.registry import NAMES, analysis

CASES = catalogue.cases()
QUICK = ("--case", "stress-cracked", "--rows", "100,2e3", "--threads", "1", "--no-peers")


def test_every_method_has_a_case():
    methods = {(name, method) for name in NAMES for method in analysis(name).methods}
    assert {(case.analysis, case.method) for case in CASES.values()} == methods


def test_every_case_is_a_valid_call_with_varied_rows():
    for name, case in CASES.items():
        columns = draw(name, 50)
        Call(analysis(case.analysis).method(case.method), columns)
        arrays = [each for each in columns.values() if isinstance(each, np.ndarray)]
        assert all(each.shape == (50,) and each.dtype == float and len(np.unique(each)) > 1 for each in arrays), name


@pytest.mark.parametrize(
    "name",
    [
        name
        for name, case in CASES.items()
        if case.method in ("cracked", "ec2") and case.analysis in ("stress", "capacity")
    ],
)
def test_nearly_all_rows_are_ok(name):
    assert Workload(name, 2000).ok > 0.99


def test_mixed_rows_change_regime_at_random():
    regimes = Workload("stress-cracked-mixed", 2000).out.text("regime")
    assert set(regimes) == {"cracked", "compression", "tension", "unloaded"}
    assert np.mean(regimes[1:] != regimes[:-1]) > 0.3


def test_an_analysis_stands_for_its_cases():
    assert catalogue.select(["crack", "crack-ec2"]) == [name for name in catalogue.cases() if name.startswith("crack-")]
    assert catalogue.select(["all"]) == list(CASES)


@pytest.mark.parametrize("order", ["by row", "by column"])
@pytest.mark.parametrize("threads", [1, 2])
def test_the_streaming_limit_reads_every_input_and_writes_every_output(order, threads):
    rows, random = 40_001, np.random.default_rng(0)
    inputs = [random.random(rows) for _ in range(3)]
    outputs = [np.zeros(rows), np.zeros((rows, 3)), np.zeros(rows, np.uint8), np.zeros(rows, np.uint16)]
    move = streaming.streams(inputs, outputs, threads)[order]
    move()
    assert all(each.view(f"u{each.itemsize}").all() for each in outputs)
    for column in inputs:
        for row in (0, rows // 2, rows - 1):
            before, column[row] = outputs[0].tobytes(), 2.0
            move()
            assert outputs[0].tobytes() != before


def test_cardano_gives_the_worked_value():
    row = {"b": 300, "h": 500, "d": 450, "As": 300 * np.pi, "d2": 50, "As2": 128 * np.pi}
    row |= {"modular_ratio": 20 / 3, "M": 100, "N": 500}
    out = {name: np.empty(1) for name in ("x", "sigma_c", "sigma_s", "sigma_s2", "z", "I_cr", "regime", "status")}
    cardano.eccentric_stresses({name: np.array([value], float) for name, value in row.items()}, out)
    assert [out[name][0] for name in ("x", "sigma_c", "sigma_s")] == pytest.approx([271.58605, 12.88741, 56.44114])


def test_numpy_fills_the_same_outputs_as_the_kernel():
    load = Workload(NUMPY_CASE, cardano.CHUNK + 100)
    work = load.numpy()
    load.limits(1)
    work()
    for name, expected in load.solve().arrays.items():
        np.testing.assert_allclose(load.out[name], expected, rtol=1e-6, atol=1e-6, err_msg=name)


@pytest.mark.parametrize("wrong", [np.nan, 1.0001])
def test_a_wrong_baseline_is_not_timed(monkeypatch, wrong):
    solve = cardano._solve
    monkeypatch.setattr(cardano, "_solve", lambda *columns: (found := solve(*columns)) | {"z": wrong * found["z"]})
    with pytest.raises(Disagreement):
        Workload(NUMPY_CASE, 100).numpy()
    assert measuring.measure(NUMPY_CASE, [100], [1], with_peers=False).timings[0].numpy is None


def test_contenders_take_turns_and_keep_their_best_time(monkeypatch):
    clock, order = [0.0], []
    monkeypatch.setattr(timing, "perf_counter", lambda: clock[0])

    def taking(name, *seconds):
        waiting = iter(seconds)

        def work():
            order.append(name)
            clock[0] += next(waiting)

        return work

    best = timing.race({"a": taking("a", 3, 1, 2), "b": taking("b", 4, 6, 5), "slow": taking("slow", 50)}, rounds=3)
    assert (best, order) == ({"a": 1, "b": 4, "slow": 50}, ["a", "b", "slow", "a", "b", "a", "b"])


@pytest.mark.parametrize("name", peers.PEER_CASES)
@pytest.mark.parametrize("peer", peers.PEERS)
def test_the_peers_agree(peer, name, monkeypatch, capfd):
    declared = peers.PEERS[peer]
    if peer == "concreteproperties" and name in ("interaction-ec2", "curvature-ec2"):
        pytest.skip("takes seconds a section; bench/ checks it")
    pytest.importorskip(declared.package)
    monkeypatch.setitem(peers.PEERS, peer, peers.Peer(declared.package, declared.adapter, 2, 1))
    entry = peers.enter(peer, name)
    if (peer, name) == ("concreteproperties", "stress-cracked"):
        assert entry.work is None and "pure bending" in entry.note
    elif (peer == "genkai") != (name == "check-ec2") and peer in ("genkai", "concreteproperties"):
        assert entry.work is None and "no model" in entry.note
    elif name == "curvature-nonlinear" and peer != "OpenSeesPy":
        assert (entry.work, entry.note) == (None, "no model of this case is written for it")
    else:
        assert entry.work and entry.difference <= peers.TOLERANCE, entry.note
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("name", ["stress-cracked", "capacity-ec2", "interaction-ec2", "curvature-ec2"])
def test_the_check_tells_a_right_answer_from_one_that_is_a_hundredth_off(name):
    case, s = CASES[name], peers._sections(name, 1)[0]
    inputs = {key: getattr(s, key) for key in draw(name, 1)} | ({"fct_fl": 0} if case.analysis == "curvature" else {})
    r = getattr(rckernels, case.analysis)(method=case.method, **inputs)
    names = {"stress": "sigma_c sigma_s", "capacity": "M_u", "interaction": "N_u M_u", "curvature": "kappa M_kappa"}
    answer = np.stack([r[each] for each in names[case.analysis].split()], axis=-1).squeeze()
    difference = peers.DIFFERENCES[case.analysis]
    assert difference(s, case.method, answer) < 1e-4
    assert difference(s, case.method, 1.01 * answer) > peers.TOLERANCE
    assert not difference(s, case.method, np.nan * answer) <= peers.TOLERANCE


def test_a_peer_that_disagrees_or_is_absent_is_named_and_not_timed(monkeypatch, cli):
    pytest.importorskip("structuralcodes")
    from rcbatch.bench.peers import structural_codes

    monkeypatch.setitem(structural_codes.TASKS, "capacity", lambda *_: print("chatter") or 1.0)
    others = {"absent": peers.Peer("rcbatch_absent_peer", "", 1, 1), "wrong": peers.PEERS["structuralcodes"]}
    monkeypatch.setattr(peers, "PEERS", others)
    code, out, _ = cli("bench", "--case", "capacity-ec2", "--rows", "100", "--threads", "1")
    assert code == 0 and "chatter" not in out
    absent, wrong = (" ".join(line.split()) for line in out.splitlines()[-2:])
    assert absent == "absent not timed: not installed"
    assert wrong.startswith("wrong not timed: differs by 99.")


def test_the_table_has_a_line_for_each_batch(cli):
    code, out, _ = cli("bench", *QUICK)
    assert code == 0 and "numba" in out and "streaming limit" in out and "NumPy" in out
    assert [line.split()[:2] for line in out.splitlines()[-2:]] == [["100", "1"], ["2,000", "1"]]


def test_json_and_chart(cli, tmp_path):
    assert cli("bench", *QUICK, "-o", "speed.json", "--chart", "speed.svg")[:2] == (0, "")
    saved = json.loads((tmp_path / "speed.json").read_text())
    assert saved["format"] == 1 and saved["hardware"]["cores"] >= 1 and saved["versions"]["numpy"] == np.__version__
    [case] = saved["cases"]
    assert [(each["rows"], each["threads"]) for each in case["timings"]] == [(100, 1), (2000, 1)]
    assert all(each[key] > 0 for each in case["timings"] for key in ("kernel", "streaming_limit", "numpy"))
    assert "streaming limit, 1 thread" in (tmp_path / "speed.svg").read_text()


def test_list(cli):
    assert cli("bench", "--list")[1].split() == list(CASES)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--case", "capacity-ec3"], "did you mean 'capacity-ec2'"),
        (["--case", ""], "there is no case"),
        *((["--rows", bad], f"not '{bad}'") for bad in ("0", "-5", "1.5", "many", "nan", "inf", "")),
        (["--rows", "1e12"], "GiB"),
        (["--threads", "0"], "--threads takes"),
        (["--jobs", "--threads", "1"], "--threads is for kernels"),
        (["--jobs", "--rows", "1e12"], "GiB"),
        (["--threads", "100000"], "--threads takes"),
        (["-o", "speed.csv"], ".json"),
        (["-o", "nowhere/speed.json"], "does not exist"),
        (["-o", "speed.json", "--chart", "speed.bmp"], ".png"),
    ],
)
def test_a_bad_option_gets_one_sentence_and_leaves_no_file(cli, tmp_path, options, words):
    Workload("stress-cracked", 1)
    cli("bench", "--list")  # clears any note on compiling
    code, out, err = cli("bench", *options)
    assert (code, out, err.count("\n")) == (2, "", 1) and words in err
    assert list(tmp_path.iterdir()) == []


def test_whole_jobs(cli, tmp_path, monkeypatch):
    started = []

    def run(command, env, **_):  # a real first run compiles for seconds
        started.append((command[-2:], env["NUMBA_CACHE_DIR"]))

    monkeypatch.setattr(jobs, "subprocess", SimpleNamespace(run=run))
    assert cli("bench", "--jobs", "--rows", "4000", "-o", "speed.json", "--chart", "speed.svg")[:2] == (0, "")
    saved = json.loads((tmp_path / "speed.json").read_text())
    assert (saved["format"], saved["cases"]) == (1, [])
    rows = {each["name"]: each["rows"] for each in saved["jobs"]}
    assert list(rows.values()) == [2 * 97 * 6 * 5 * 5 * 3 * 12, 4000, 4000, 4000, 49 * 97 * 6 * 5 * 5 * 3 * 12]
    assert all(each["seconds"] > 0 and each["beside_seconds"] > 0 for each in saved["jobs"])
    assert all(name in (tmp_path / "speed.svg").read_text() for name in rows)
    assert started == 2 * [(["study", str(jobs.FOUR_CHECKS)], started[0][1])]
