"""Calling a kernel: reading the inputs, making room for the outputs, and passing on what a shortcut leaves."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import numpy as np

from rckernels import drawings
from rckernels import threads as threading
from rckernels.addresses import Addresses, address
from rckernels.broadcasting import Column, common_shape, in_runs
from rckernels.compiler import compiled
from rckernels.declaration import DESIGN_VALUES, Input, Method, Output, Shortcut
from rckernels.forks import Fork
from rckernels.result import Result
from rckernels.simd import LANES
from rckernels.status import FIRST_INPUT_FAULT, LEFT_OVER, REASONS
from rckernels.sweep import ABOVE_ZERO, FAULTS, MISSING, NOT_ABOVE_ZERO, NOT_FINITE

Arrays = dict[str, np.ndarray]

_PAGE = 4096
_STAGGERED_FROM = 16 * _PAGE


def _numbers(name: str, declared: Input, value: Any) -> np.ndarray:
    """An argument as float64. A word becomes its position among the choices, or -1."""
    if type(value) is np.ndarray and value.dtype == np.float64 and not declared.choices:
        return value
    if hasattr(value, "mask") and np.ma.isMaskedArray(value):
        value = np.ma.filled(value.astype(np.float64), np.nan)
    array = np.asarray(value)
    if declared.choices and array.dtype.kind in "OUT":
        words, places = np.unique(array.astype(str), return_inverse=True)
        known = {word.casefold(): float(k) for k, word in enumerate(declared.choices)}
        known = {"": math.nan, "none": math.nan, "nan": math.nan} | known
        return np.array([known.get(word.strip().casefold(), -1.0) for word in words])[places].reshape(array.shape)
    try:
        array = array.astype(np.float64, copy=False, casting="unsafe" if array.dtype.kind == "O" else "same_kind")
    except (TypeError, ValueError):
        raise TypeError(f"{name} must hold numbers") from None
    return np.where(np.floor(array) < array, -1.0, array) if declared.choices else array


def constant_value(name: str, declared: Input, value: Any) -> int:
    """The whole number that a `constant` input holds."""
    low, high = declared.range.low, declared.range.high
    if np.size(value) != 1 or not low <= (number := np.asarray(value).item()) <= high or number % 1:
        raise ValueError(f"{name} must be one whole number from {low:g} to {high:g}")
    return int(number)


def widths(method: Method, inputs: Mapping[str, Any]) -> dict[str, int]:
    """How many values a row has in each output that has several."""
    sizes = method.group_sizes(inputs)
    for each in method.inputs:
        if each.constant:
            sizes[each.name] = constant_value(each.name, each, inputs.get(each.name, each.absent))
    return {each.name: sizes[each.per] + each.extra for each in method.outputs if each.per}


def reasons(columns: Mapping[str, Input]) -> dict[int, str]:
    """The words for every status code that a call with these columns can give."""
    words = dict(REASONS)
    for position, (name, declared) in enumerate(columns.items()):
        code, limits = FIRST_INPUT_FAULT + len(FAULTS) * position, declared.limits
        words[code + MISSING] = f"{name} is missing"
        words[code + NOT_FINITE] = f"{name} is not finite"
        words[code + NOT_ABOVE_ZERO] = f"{name} {limits.complaint}"
        words[code + ABOVE_ZERO] = f"{name} {limits.if_positive or limits.complaint}"
    return words


class Call:
    """A method made ready for one set of input names, to be run on any number of batches, from any thread.

    Only the `wanted` outputs are written. `announce` is called before a kernel is compiled.
    """

    def __new__(cls, method: Method, names: Collection[str], *_: Any, **__: Any) -> "Call":
        return super().__new__(_ForkedCall if isinstance(method, Fork) and method.switch in names else cls)

    def __init__(
        self,
        method: Method,
        names: Collection[str],
        wanted: Collection[str] | None = None,
        announce: Callable[[], None] | None = None,
    ) -> None:
        title = f"{method.analysis} by {method.name}"
        if unknown := [name for name in names if not method.input(name)]:
            raise TypeError(f"{title} has no input '{unknown[0]}'")
        if missing := method.missing(names):
            raise TypeError(f"{title} needs {' and '.join(' or '.join(choice) for choice in missing)}")
        self.names = tuple(names)
        declared = method.columns(names)
        method, names = method.serving(names)
        self.method = method
        refused = {name: each for name, each in declared.items() if name in names and not method.input(name)}
        self.columns = refused | method.columns(names)
        self.outputs = [each for each in method.results(names) if wanted is None or each.name in wanted]
        self.outputs += [each for each in method.results(names, cautions=True) if wanted and each.name in wanted]
        self.labels = {each.name: dict(enumerate(each.labels)) for each in self.outputs if each.labels}
        self.labels["status"] = reasons(self.columns)
        self._read = {name: each for name, each in self.columns.items() if name in names}
        self._by_code = method.code_values(names)
        names = {*names, *self._by_code}
        given = [self.columns[name] for name in names if name not in refused]
        self._shortcut = next((each for each in method.shortcuts if each.takes(given)), None)
        self._announce = announce
        self._addresses = Addresses(method, self.columns, names)
        self._several = any(each.per for each in method.outputs)

    def prepare(self, before_compiling: Callable[[], None] | None = None) -> None:
        """Load or compile the kernel now rather than with the first rows."""
        compiled(self.method, self._shortcut, self._announce, before_compiling)

    def __call__(self, inputs: Mapping[str, Any], out: Result | None = None, threads: int | None = None) -> Result:
        if threads is not None and threads < 1:
            raise ValueError("threads must be 1 or more")
        drawn: list[Any] = []  # must outlive the kernel's run
        values = {
            name: drawings.column(name, inputs[name], drawn) if each.geometry else _numbers(name, each, inputs[name])
            for name, each in self._read.items()
        }
        shape = common_shape(values)
        for name, value in self._by_code.items():
            held = values.get(name, self.columns[name].absent)
            stands_in = (values[DESIGN_VALUES] == 1.0) & (np.isnan(held) if name in values else True)
            values[name] = np.array(value, float) if stands_in.all() else np.where(stands_in, value, held)
        sizes = widths(self.method, values) if self._several else {}
        arrays = self._room(shape, sizes, out)
        if out is not None:
            values = {name: _apart(value, arrays.values()) for name, value in values.items()}
        rows = math.prod(shape)
        flat = {name: array.reshape(rows, *array.shape[len(shape) :]) for name, array in arrays.items()}
        if rows:
            self._solve(self._shortcut, *in_runs(values, shape), flat, sizes, threads or threading.available())
        if sizes and arrays["status"].any():
            for name in sizes.keys() & arrays.keys():
                arrays[name][arrays["status"] != 0] = np.nan
        return Result(arrays, self.labels) if out is None else _refreshed(out, arrays, self.labels)

    def _room(self, shape: tuple[int, ...], sizes: dict[str, int], out: Result | None) -> dict[str, np.ndarray]:
        def layout(each: Output) -> tuple[tuple[int, ...], type]:
            return ((*shape, sizes[each.name]) if each.per else shape), (np.uint8 if each.labels else np.float64)

        layouts = {each.name: layout(each) for each in self.outputs} | {"status": (shape, np.uint16)}
        if out is None:
            return {name: _empty(form, kind, k) for k, (name, (form, kind)) in enumerate(layouts.items())}
        for name, needed in layouts.items():
            array = out.arrays.get(name) if isinstance(out, Result) else None
            if array is None or (array.shape, array.dtype) != needed or not array.flags.carray:
                raise ValueError(f"out must be the result of a call like this one, with {name} of shape {needed[0]}")
        return {name: out.arrays[name] for name in layouts}

    def _solve(
        self,
        shortcut: Shortcut | None,
        columns: dict[str, Column],
        run_length: int,
        arrays: Arrays,
        sizes: dict[str, int],
        threads: int,
    ) -> None:
        """Fill `arrays`, which have one axis for the rows."""
        status = arrays["status"]

        def apart(shortcut: Shortcut | None, rows: np.ndarray) -> None:
            """Solve copies of these rows, repeated if they do not fill a step, and put the results in their places."""
            rows = np.resize(rows, LANES) if len(rows) < LANES else rows
            results = self._room(rows.shape, sizes, None)
            copies = {name: column.take(rows, run_length) for name, column in columns.items()}
            self._solve(shortcut, copies, len(rows), results, sizes, 1)
            for name, array in arrays.items():
                array[rows] = results[name]

        if len(status) < LANES:
            return apart(shortcut, np.arange(len(status)))
        kernel = compiled(self.method, shortcut, self._announce)
        tables = self._addresses.tables(columns, arrays, sizes, run_length)
        first_table = address(tables)

        def work(start: int, stop: int) -> None:
            kernel(first_table, tables.strides[0], run_length, start, stop)
            if shortcut and shortcut.solve and status[start:stop].max():
                codes = status[start:stop]
                left = codes == LEFT_OVER if shortcut.sure else (codes > 0) & (codes < FIRST_INPUT_FAULT)
                if left.any():
                    apart(None, start + np.flatnonzero(left))

        threading.share(work, len(status), run_length, threads, max([1, *sizes.values()]))


class _ForkedCall(Call):
    """The call of a `Fork` whose switch is among the names. Each row has the results of the method that is its own."""

    def __init__(
        self,
        method: Fork,
        names: Collection[str],
        wanted: Collection[str] | None = None,
        announce: Callable[[], None] | None = None,
    ) -> None:
        super().__init__(method, names, wanted, announce)
        self._switch = method.switch
        plain, special = method.ways
        self._lacking = {choice[0]: math.nan for choice in plain.missing(names)}
        self._ways = [
            Call(each, [name for name in (*names, *more) if each.input(name)], wanted, announce)
            for each, more in ((special, ()), (plain, self._lacking))
        ]
        self._shift = len(FAULTS) * len(self._ways[0].columns)
        """The plain method's input faults are numbered after those of the special one."""
        faults = {code: text for code, text in self._ways[1].labels["status"].items() if code >= FIRST_INPUT_FAULT}
        self.labels["status"] = self._ways[0].labels["status"] | {k + self._shift: text for k, text in faults.items()}

    def prepare(self, before_compiling: Callable[[], None] | None = None) -> None:
        self._ways[0].prepare(before_compiling)

    def __call__(self, inputs: Mapping[str, Any], out: Result | None = None, threads: int | None = None) -> Result:
        values = {
            name: drawings.Drawings.of(inputs[name]).positions if each.geometry else _numbers(name, each, inputs[name])
            for name, each in self._read.items()
        }
        shape = common_shape(values)
        special = np.broadcast_to(abs(values[self._switch]) > 0, shape)
        found = [
            (rows, call({**inputs, **more}, threads=threads))
            for call, rows, more in zip(self._ways, (special, ~special), ({}, self._lacking), strict=True)
            if rows.any()
        ]
        arrays = self._room(shape, widths(self.method, values), out)
        for rows, result in found:
            if rows is not special:
                result.status[result.status >= FIRST_INPUT_FAULT] += self._shift
            for name, array in arrays.items():
                chosen = rows if array.ndim == rows.ndim else rows[..., None]
                np.copyto(array, result.arrays.get(name, math.nan), where=chosen)
        return Result(arrays, self.labels) if out is None else _refreshed(out, arrays, self.labels)


def _empty(shape: tuple[int, ...], kind: type, position: int) -> np.ndarray:
    """Room for the output at this position.

    Large arrays all start at the same place in a memory page, and would crowd the same few lines of the cache. So each
    output starts on another line.
    """
    size = math.prod(shape) * np.dtype(kind).itemsize
    if size < _STAGGERED_FROM:
        return np.empty(shape, kind)
    room = np.empty(size + _PAGE, np.uint8)
    start = (448 * (position + 2) - address(room)) % _PAGE
    return room[start : start + size].view(kind).reshape(shape)


def _apart(array: np.ndarray, outputs: Iterable[np.ndarray]) -> np.ndarray:
    return array.copy() if any(np.may_share_memory(array, output) for output in outputs) else array


def _refreshed(out: Result, arrays: dict[str, np.ndarray], labels: Mapping[str, Mapping[int, str]]) -> Result:
    out.arrays, out.labels = arrays, labels
    return out
