"""The output folder. Its files appear together or not at all, and other files in it are left alone."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rcbatch.errors import InputError
from rcbatch.evaluation.statistics import GROUP_COLUMNS

ROWS, SUMMARY, GROUPS, REPORT = FILES = ("rows.csv", "summary.csv", "groups.csv", "report.html")
_FILE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet", ".arrow", ".html")


def _has_our_groups(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.readline(1 << 16).rstrip().endswith(",".join(GROUP_COLUMNS[1:]).encode())


def _check(name: str, folder: Path, files: list[str], source: str) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"cannot write into {name}: it is not a folder")
    if not folder.exists() and folder.suffix.lower() in _FILE_SUFFIXES:
        raise InputError(f"an evaluation writes several files, so -o takes a folder, not {name}")
    for each in files:
        path, shown = folder / each, os.path.join(name, each)
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(f"cannot write {shown}: it is read-only or not a regular file")
        if path.exists() and os.path.exists(source) and path.samefile(source):
            raise InputError(f"cannot write {shown}: it is the table being evaluated; choose another folder")


@contextmanager
def staged_folder(output: str | os.PathLike[str], files: list[str], source: str) -> Iterator[Path]:
    """A hidden folder to write `files` into. They move to `output` if the block ends well."""
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"output must be the path of a folder, not {output!r}")
    name = os.fspath(output)
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not a folder name")
    folder, stage = Path(os.path.realpath(os.path.expanduser(name))), None
    try:
        try:
            _check(name, folder, files, os.path.expanduser(source))
            home = next(each for each in (folder, *folder.parents) if each.exists())
            stage = home / f".rcbatch-{os.urandom(6).hex()}"
            stage.mkdir()
            yield stage
            if not folder.exists():
                folder.parent.mkdir(parents=True, exist_ok=True)
                stage.rename(folder)
                return
            for each in files:
                os.replace(stage / each, folder / each)
            # The groups of an earlier evaluation would pass for those of this one.
            if GROUPS not in files and _has_our_groups(folder / GROUPS):
                (folder / GROUPS).unlink()
        except InputError as error:
            raise InputError(str(error).replace(str(stage), name) if stage else str(error)) from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write into {name}: {error.strerror or error}") from None
    finally:
        if stage:
            shutil.rmtree(stage, ignore_errors=True)
