"""The machine code on disk."""

import os
import subprocess
import sys

import numba
import pytest

import rckernels
from rckernels import compiler, quick_cache


def loaded(sweep):
    """Whether a new kernel came from the disk; it must work either way."""
    kernel = numba.njit(sweep)
    quick_cache.attach(kernel)
    assert kernel(2, 3, 4) == 10
    return bool(kernel.stats.cache_hits)


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbc", flipped),
        ("nbc", lambda content: content[:100]),
        ("nbi", lambda content: content[:100]),
        ("nbi", lambda _: b""),
    ],
)
def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path, monkeypatch, suffix, damage):
    def sweep(a, b, c):
        return a * b + c

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert [loaded(sweep), loaded(sweep)] == [False, True]
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [loaded(sweep), loaded(sweep)] == [False, True]


def test_it_is_known_when_no_folder_can_keep_a_kernel(monkeypatch):
    assert compiler.can_keep()

    def refuse(_):
        raise PermissionError

    monkeypatch.setattr(quick_cache.caching._CacheLocator, "ensure_cache_path", refuse)
    assert not compiler.can_keep()


def printed(program, folder):
    settings = {"NUMBA_CACHE_DIR": str(folder), "NUMBA_NUM_THREADS": "2"}
    done = subprocess.run([sys.executable, "-c", program], env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.delattr(quick_cache.caching, "NullCache"),
        lambda patch: patch.setitem(sys.modules, "rckernels.quick_cache", None),
        lambda patch: patch.setattr(quick_cache._CheckedFiles, "_renamed", lambda self: None, raising=False),
        lambda patch: patch.setattr(quick_cache.QuickCache, "load_overload", lambda self, signature: None),
    ],
    ids=["a class has gone", "the import fails", "a method is renamed", "a method has other arguments"],
)
def test_numbas_own_cache_serves_when_its_private_classes_change(tmp_path, monkeypatch, change):
    def sweep(a, b, c, d, e):
        pass

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiler, "sweep_of", lambda *_: sweep)
    change(monkeypatch)
    kernels = [compiler._build(rckernels.capacity.method("herzog"), None) for _ in range(2)]
    assert [kernel(1, 2, 3, 4, 5) for kernel in kernels] == [None, None]
    assert [bool(kernel.stats.cache_hits) for kernel in kernels] == [False, True]
    assert all("plain_" in file.name for file in tmp_path.rglob("*.nb?"))


SIDE_BY_SIDE = """
from rckernels import compiler, side_by_side
from rckernels.interface import Call, analysis, prepare_all

{change}
methods = map(analysis("slab").method, ("flange_width", "plain_brick"))
calls = [Call(each, [choice[0] for choice in each.missing(())]) for each in methods]
prepare_all(calls)
print(*(bool(kernel.stats.cache_hits) for kernel in compiler._kernels.values()))
"""


@pytest.mark.parametrize(
    ("change", "loaded"),
    [
        ("side_by_side._taken = lambda tickets: ()", ["False", "True"]),
        ("side_by_side.sys.executable = '/nowhere/python'", ["False", "False"]),
    ],
    ids=["another process compiles", "none can be started"],
)
def test_kernels_compile_side_by_side(tmp_path, change, loaded):
    assert printed(SIDE_BY_SIDE.format(change=change), tmp_path) == loaded
