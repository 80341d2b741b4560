"""Files that appear whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rcbatch.errors import InputError


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """An empty hidden file beside `path` that replaces it if the block ends well, and is removed otherwise.

    It has the same extension, for libraries that choose a format by it. Only a Parquet file has another, so that
    what a killed process leaves is never taken for one of `FOLDER/*.parquet`.
    """
    name = os.fspath(path)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not a file name")
    # Through a link, write the file that it points to.
    target = Path(os.path.realpath(os.path.expanduser(name)))
    suffix = Path(name).suffix
    temporary = target.parent / f".rcbatch-{os.urandom(6).hex()}{'.tmp' if suffix == '.parquet' else suffix}"
    try:
        _check_target(name, target)
        temporary.touch(exist_ok=False)
        if target.exists():
            with suppress(OSError):
                shutil.copymode(target, temporary)
        yield temporary
        os.replace(temporary, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _check_target(name: str, target: Path) -> None:
    if not target.parent.is_dir():
        raise InputError(f"cannot write {name}: the folder {os.path.dirname(name) or target.parent} does not exist")
    if target.is_dir():
        raise InputError(f"cannot write {name}: it is a folder")
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {name}: it is not a regular file")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"cannot write {name}: it is read-only")
