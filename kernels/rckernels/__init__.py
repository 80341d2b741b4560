"""The mechanics of reinforced-concrete sections as vectorised, threaded kernels on NumPy arrays.

    r = rckernels.stress(b=300.0, h=500.0, d=450.0, As=areas, M=moments, N=500.0)
    r.x, r.sigma_c, r.status

The analyses and `Result` are the public interface; the modules of this package are not.
"""

from rckernels import registry as _registry
from rckernels.result import Result

__all__ = ["Result", *_registry.NAMES]


def __getattr__(name: str) -> _registry.Analysis:
    if name not in _registry.NAMES:
        raise AttributeError(f"module 'rckernels' has no attribute '{name}'")
    return _registry.analysis(name)


def __dir__() -> list[str]:
    return __all__
