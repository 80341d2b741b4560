"""The array interface: broadcasting, `out=`, threads, and the declarations behind it."""

import pickle
import platform
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import rckernels
from rckernels import compiler, registry
from rckernels.sweep import sweep_of

SLAB = {"b": 1000.0, "d": 130.0, "M": 8.0}
METHODS = [method for name in registry.NAMES for method in registry.analysis(name).methods.values()]


def riepert_axis(b, d, As, n=15):
    return n * As / b * (np.sqrt(1 + 2 * b * d / (n * As)) - 1)


def test_arrays_of_any_layout_and_type_broadcast():
    As, b = np.arange(300, 2300, 20)[::-2, None], np.array([800, 900, 1000], dtype=np.float32)
    result = rckernels.stress(**SLAB | {"b": b}, As=As, As2=None)
    np.testing.assert_allclose(result.x, riepert_axis(b.astype(float), 130, As), rtol=1e-12)
    assert result.status.shape == (50, 3)
    assert rckernels.stress(**SLAB, As=785).x.shape == ()


def test_a_masked_value_is_missing():
    assert rckernels.stress(**SLAB, As=np.ma.array([785, 785], mask=[0, 1])).text().tolist() == ["ok", "As is missing"]


def test_out_is_reused_even_when_it_is_also_an_input():
    first = rckernels.stress(**SLAB, As=np.linspace(500, 900, 37))
    x, As = first.x, first.x.copy()
    assert rckernels.stress(**SLAB, As=first.x, out=first).x is x
    np.testing.assert_allclose(x, riepert_axis(1000, 130, As), rtol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"As": 1, "Ass": 1}, TypeError, "no input 'Ass'"),
        ({}, TypeError, "needs As"),
        ({"As": "many"}, TypeError, "As must hold numbers"),
        ({"As": 1j}, TypeError, "As must hold numbers"),
        ({"As": [1, 2], "N": [1, 2, 3]}, ValueError, "do not broadcast"),
        ({"As": 1, "method": "exact"}, ValueError, "cracked, uncracked, din1925"),
        ({"As": 1, "threads": 0}, ValueError, "threads"),
        ({"As": 1, "out": np.empty(3)}, ValueError, "out must be"),
    ],
)
def test_an_unusable_call_names_its_fault(arguments, error, words):
    with pytest.raises(error, match=words):
        rckernels.stress(**SLAB, **arguments)


def test_several_python_threads_may_call_at_once():
    areas = [np.linspace(300, 900 + k, 100_000) for k in range(8)]
    with ThreadPoolExecutor(4) as pool:
        for As, x in zip(areas, pool.map(lambda As: rckernels.stress(**SLAB, As=As).x, areas), strict=True):
            np.testing.assert_allclose(x, riepert_axis(1000, 130, As), rtol=1e-12)


def test_analyses_and_results_can_go_to_other_processes():
    result = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(rckernels.stress))(**SLAB, As=785)))
    assert result.x == pytest.approx(riepert_axis(1000, 130, 785))


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_a_forked_worker_can_use_threads_after_its_parent_did():
    rckernels.stress(**SLAB, As=785)
    program = """
import multiprocessing, numpy, rckernels
def axis(As):
    return float(rckernels.stress(b=1000, d=130, M=8, As=numpy.full(200_000, As), threads=2).x[-1])
axis(500)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply(axis, [785]))
"""
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120, check=True)
    assert float(printed.stdout) == pytest.approx(riepert_axis(1000, 130, 785))


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="reads x86 assembly")
def test_a_kernel_is_packed_instructions():
    import numba

    kernel = numba.njit((numba.int64,) * 5, error_model="numpy")(sweep_of(rckernels.capacity.method("herzog")))
    assembly = kernel.inspect_asm(kernel.signatures[0])
    assert re.search(r"divpd", assembly)
    assert not re.search(r"(div|mul|sqrt)sd", assembly)


def test_the_cache_key_follows_the_code_that_a_kernel_calls(monkeypatch):
    method, source = rckernels.capacity.method("herzog"), compiler._source
    before = compiler.fingerprint(method)
    for module, matters in [
        ("mechanics.tee", True),
        ("quantities", True),
        ("simd.lanes", True),
        ("mechanics.moser", False),
    ]:
        monkeypatch.setattr(compiler, "_source", lambda name, m=module: source(name) + "#" * (name == f"rckernels.{m}"))
        assert (compiler.fingerprint(method) != before) == matters


def test_two_forms_of_one_method_never_share_a_cached_kernel():
    method = rckernels.capacity.method("herzog")
    forms = [method, replace(method, inputs=method.inputs[::-1]), replace(method, outputs=method.outputs[1:])]
    assert len(set(map(compiler.fingerprint, forms))) == 3


def test_a_name_has_one_dimension_throughout():
    dimensions = {}
    for method in METHODS:
        for each in (*method.inputs, *method.outputs):
            assert dimensions.setdefault(each.name, each.dimension) == each.dimension, (method.name, each.name)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: f"{method.analysis}-{method.name}")
def test_a_declaration_is_complete(method):
    names = [each.name + "#" * bool(each.group) for each in method.inputs] + [each.name for each in method.outputs]
    assert len(set(names)) == len(names)
    assert not {"method", "out", "threads", "where", "units", "sheet", "table", "status"} & set(names)
    assert method.summary
    assert method.source
    assert all(each.meaning for each in (*method.inputs, *method.outputs))
