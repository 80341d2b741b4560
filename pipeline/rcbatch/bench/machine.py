"""The hardware and versions that a measurement belongs to."""

import os
import platform
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import rcbatch

_PACKAGES = ("numba", "llvmlite", "numpy", "polars", "openseespy", "structuralcodes", "concreteproperties")


def memory() -> int | None:
    """Bytes of main memory, where the system tells."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return None


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def hardware() -> dict[str, Any]:
    from llvmlite import binding

    features = binding.get_host_cpu_features()
    return {
        "processor": _processor(),
        "architecture": binding.get_host_cpu_name(),
        "vectors": next(
            (each for each in ("avx512f", "avx2", "avx", "sve", "neon", "sse2") if features.get(each)), None
        ),
        "cores": len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count(),
        "memory_bytes": memory(),
        "system": f"{platform.system()} {platform.machine()}",
    }


def versions() -> dict[str, str]:
    """Of Python and of the installed packages that bear on speed. None of them is imported for this."""
    found = {"python": platform.python_version(), "rcbatch": rcbatch.__version__}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found


def in_words() -> list[str]:
    """A line on the hardware and one on the versions."""
    h = hardware()
    size = f"{h['memory_bytes'] / 2**30:.0f} GiB" if h["memory_bytes"] else None
    parts = (h["processor"], h["architecture"], h["vectors"], f"{h['cores']} cores", size, h["system"])
    return [", ".join(filter(None, parts)), ", ".join(f"{name} {version}" for name, version in versions().items())]
