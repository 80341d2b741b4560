"""Compiling a method on first use, and keeping the machine code on disk."""

import gc
import hashlib
import re
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from rckernels.declaration import Method, Shortcut
from rckernels.sweep import Kernel, sweep_of

_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from (rckernels[\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_kernels: dict[tuple[Method, Shortcut | None], Kernel] = {}
_lock = threading.Lock()


@cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split("."))
    file = next((file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()), None)
    return file.read_text(encoding="utf-8") if file and module != "rckernels" else ""


def fingerprint(method: Method) -> str:
    """A digest of all the source that goes into a kernel.

    Numba notices a change only in the file of the outermost function. With the digest in that function's name, a
    change to anything it calls gives a new cache entry too.
    """
    modules, waiting = set(), [method.solve.__module__, __name__]
    while waiting:
        if (module := waiting.pop()) not in modules:
            modules.add(module)
            for package, names in _IMPORT.findall(_source(module)):
                waiting += [package, *(f"{package}.{name}" for name in re.findall(r"\b[a-z]\w*", names))]
    # Two forms of one method have the same name, and may import the same modules.
    form = [method.solve.__module__, *(each.key for each in method.inputs), *(each.name for each in method.outputs)]
    return hashlib.sha256(" ".join([*form, *map(_source, sorted(modules))]).encode()).hexdigest()[:16]


class _FirstCompilation(event.Listener):
    def __init__(self, announcers: Iterable[Callable[[], None] | None]) -> None:
        self.waiting = filter(None, announcers)

    def on_start(self, _: Any) -> None:
        for announce in self.waiting:
            announce()

    def on_end(self, _: Any) -> None:
        pass


def can_keep() -> bool:
    """Whether there is a folder in which compiled kernels can be kept."""
    try:
        numba.njit(cache=True)(sweep_of)
    except RuntimeError:
        return False
    return True


def _ready(sweep: Kernel, name: str, keep: Callable[[Any], None] | None) -> Kernel:
    """`keep` gives the kernel its cache."""
    sweep.__qualname__ = name
    kernel = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(sweep)
    if keep:
        with suppress(RuntimeError):  # no folder can hold the cache
            keep(kernel)
    with suppress(OSError):  # the cache could not be written, but the kernel is ready
        kernel.compile(numba.void(*[numba.int64] * 5))
    kernel.disable_compile()
    return kernel


def is_built_in(method: Method) -> bool:
    """Only such a kernel is kept on disk, since `fingerprint` knows no other source."""
    return method.solve.__module__.startswith("rckernels.")


def _build(method: Method, shortcut: Shortcut | None) -> Kernel:
    sweep = sweep_of(method, shortcut)
    name = f"{method.analysis}_{method.name}_{shortcut.name if shortcut else 'all'}_{fingerprint(method)}"
    if not is_built_in(method):
        return _ready(sweep, name, None)
    try:
        return _ready(sweep, name, import_module("rckernels.quick_cache").attach)
    except Exception:  # Numba's private classes have changed, in whatever way
        return _ready(sweep, f"plain_{name}", lambda kernel: kernel.enable_caching())


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Compiling makes millions of objects, and searching them for garbage takes a sixth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def compiled(method: Method, shortcut: Shortcut | None, *announcers: Callable[[], None] | None) -> Kernel:
    """The method's kernel, or that of a shortcut. The `announcers` are called first if it is not on disk yet."""
    if (method, shortcut) not in _kernels:
        with _lock, _without_collecting(), event.install_listener("numba:compile", _FirstCompilation(announcers)):
            if (method, shortcut) not in _kernels:
                _kernels[method, shortcut] = _build(method, shortcut)
    return _kernels[method, shortcut]
