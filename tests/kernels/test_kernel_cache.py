"""The machine code on disk."""

import numba
import pytest

from rckernels import compiler


def loaded(sweep):
    """Whether a new kernel came from the disk; it must work either way."""
    kernel = numba.njit(sweep)
    kernel._cache = compiler._QuickCache(sweep)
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

    monkeypatch.setattr(compiler.caching._CacheLocator, "ensure_cache_path", refuse)
    assert not compiler.can_keep()
