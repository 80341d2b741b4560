"""A quicker and safer disk cache than Numba's own, made from its private classes.

Any release of Numba may change those. Importing or using this module then fails, and `compiler.py` does without it.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching


class _CheckedFiles(caching.IndexDataCacheFile):
    """A cache file that is damaged or unreadable counts as absent. Machine code is run only if its digest is right."""

    def _load_index(self) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            return dict(super()._load_index())
        return {}

    def _save_data(self, name: str, data: Any) -> None:
        content = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(hashlib.sha256(content).digest() + content)

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        digest, content = stored[:32], stored[32:]
        return pickle.loads(content) if hashlib.sha256(content).digest() == digest else None


class QuickCache(caching.FunctionCache):
    """Numba's disk cache, but loading does not first set up the compiler, which takes as long as importing Numba.

    That set-up is needed only by code that calls Numba's runtime, and kernels allocate nothing.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        refresh, context.refresh = context.refresh, lambda: None
        try:
            return super().load_overload(signature, context)
        finally:
            context.refresh = refresh


def attach(kernel: Any) -> None:
    """Give a Numba function this cache. A private name that has gone would not fail by itself, but be passed over."""
    for ours in (_CheckedFiles, QuickCache):
        for name in (name for name, member in vars(ours).items() if callable(member)):
            getattr(ours.__mro__[1], name)
    if not isinstance(kernel._cache, caching.NullCache):
        raise TypeError("Numba keeps its cache in another way")
    kernel._cache = QuickCache(kernel.py_func)
