"""Calling a kernel: broadcasting the inputs, making room for the outputs, and laying out the table of `sweep.py`."""

import math
import struct
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from rckernels import threads as threading
from rckernels.compiler import compiled
from rckernels.declaration import Input, Method, Output, Range
from rckernels.result import Result
from rckernels.simd import LANES
from rckernels.status import FIRST_INPUT_FAULT, REASONS
from rckernels.sweep import MISSING, NOT_FINITE, OUT_OF_RANGE


def _range(declared: Input) -> Range:
    if declared.choices and not declared.unused:
        return Range(0, len(declared.choices) - 1, f"is not {' or '.join(declared.choices)}")
    return declared.range


def _numbers(name: str, declared: Input, value: Any) -> np.ndarray:
    """An argument as float64. A word becomes its position among the choices, or -1."""
    if np.ma.isMaskedArray(value):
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


def reasons(method: Method, names: Iterable[str]) -> dict[int, str]:
    """The words for every status code that a call with these inputs can give."""
    words = dict(REASONS)
    for position, (name, declared) in enumerate(method.columns(names).items()):
        code = FIRST_INPUT_FAULT + 3 * position
        words[code + MISSING] = f"{name} is missing"
        words[code + NOT_FINITE] = f"{name} is not finite"
        if complaint := _range(declared).complaint:
            words[code + OUT_OF_RANGE] = f"{name} {complaint}"
    return words


class Call:
    """A method made ready for one set of input names, to be run on any number of batches, from any thread."""

    def __init__(self, method: Method, names: Collection[str], wanted: Collection[str] | None = None) -> None:
        title = f"{method.analysis} by {method.name}"
        self.method = method
        self.columns = method.columns(names)
        if unknown := [name for name in names if name not in self.columns]:
            raise TypeError(f"{title} has no input '{unknown[0]}'")
        if missing := method.missing(names):
            raise TypeError(f"{title} needs {' and '.join(' or '.join(choice) for choice in missing)}")
        self.outputs = [each for each in method.results(names) if wanted is None or each.name in wanted]
        self.labels = {each.name: dict(enumerate(each.labels)) for each in self.outputs if each.labels}
        self.labels["status"] = reasons(method, names)
        self._given = [
            (position, name, each) for position, (name, each) in enumerate(self.columns.items()) if name in names
        ]
        self._absent = np.repeat([[float(each.absent)] for each in self.columns.values()], LANES, axis=1)
        declared = list(self.columns.values())
        self._places = [
            (declared.index(each) if each in declared else 0, declared.count(each)) for each in method.inputs
        ]

    def __call__(self, inputs: Mapping[str, Any], out: Result | None = None, threads: int | None = None) -> Result:
        if threads is not None and threads < 1:
            raise ValueError("threads must be 1 or more")
        values = {name: _numbers(name, each, inputs[name]) for _, name, each in self._given}
        try:
            shape = np.broadcast_shapes(*{value.shape for value in values.values()})
        except ValueError:
            shapes = ", ".join(f"{name} {value.shape}" for name, value in values.items() if value.ndim)
            raise ValueError(f"the inputs do not broadcast to one shape: {shapes}") from None
        sizes = widths(self.method, values)
        arrays = self._room(shape, sizes, out)
        if out is not None:
            values = {name: _apart(value, arrays.values()) for name, value in values.items()}
        columns = {name: v if v.size == 1 else _flat(v, shape) for name, v in values.items()}
        rows = math.prod(shape)
        if rows >= LANES:
            self._sweep(columns, arrays, rows, sizes, threads or threading.available())
        elif rows:
            padded = self._room((LANES,), sizes, None)
            self._sweep({name: np.resize(v, LANES) for name, v in columns.items()}, padded, LANES, sizes, 1)
            for name, array in arrays.items():
                array[...] = padded[name][:rows].reshape(array.shape)
        if sizes and arrays["status"].any():
            for name in sizes.keys() & arrays.keys():
                arrays[name][arrays["status"] != 0] = np.nan
        return Result(arrays, self.labels) if out is None else _refreshed(out, arrays, self.labels)

    def _room(self, shape: tuple[int, ...], sizes: dict[str, int], out: Result | None) -> dict[str, np.ndarray]:
        def layout(each: Output) -> tuple[tuple[int, ...], type]:
            return ((*shape, sizes[each.name]) if each.per else shape), (np.uint8 if each.labels else np.float64)

        layouts = {each.name: layout(each) for each in self.outputs} | {"status": (shape, np.uint16)}
        if out is None:
            return {name: np.empty(*needed) for name, needed in layouts.items()}
        for name, needed in layouts.items():
            array = out.arrays.get(name) if isinstance(out, Result) else None
            if array is None or (array.shape, array.dtype) != needed or not array.flags.carray:
                raise ValueError(f"out must be the result of a call like this one, with {name} of shape {needed[0]}")
        return {name: out.arrays[name] for name in layouts}

    def _sweep(
        self,
        columns: dict[str, np.ndarray],
        arrays: dict[str, np.ndarray],
        rows: int,
        sizes: dict[str, int],
        threads: int,
    ) -> None:
        constants = self._absent.copy()
        words = np.zeros((len(constants), 2), dtype=np.int64)
        words[:, 0] = _address(constants) + 8 * LANES * np.arange(len(constants))
        checks = b""
        for position, name, each in self._given:
            values, limits = columns[name], _range(each)
            if values.size > 1:
                words[position] = _address(values), 8
            else:
                constants[position] = values.item()
                if limits.low <= values.item() <= limits.high:
                    continue
            code = FIRST_INPUT_FAULT + 3 * position
            checks += struct.pack("qqddqq", *words[position].tolist(), limits.low, limits.high, each.optional, code)
        check_list = np.frombuffer(checks, dtype=np.int64)
        table = [_address(check_list), len(check_list) // 6]
        start, listed = _address(words), words.tolist()
        for each, (position, count) in zip(self.method.inputs, self._places, strict=True):
            table += (start + 16 * position, count) if each.group else listed[position]
        for name in ("status", *(each.name for each in self.method.outputs)):
            array = arrays.get(name)
            table += (0, sizes.get(name, 0)) if array is None else (_address(array), sizes.get(name, array.itemsize))
        kernel, packed = compiled(self.method), np.array(table, dtype=np.int64)
        address = _address(packed)
        threading.share(lambda first, stop: kernel(address, first, stop), rows, threads, max([1, *sizes.values()]))


def _address(array: np.ndarray) -> int:
    return int(array.__array_interface__["data"][0])


def _flat(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The array in full and contiguous; a copy only if it is not so already."""
    return (array if array.shape == shape else np.broadcast_to(array, shape)).ravel()


def _apart(array: np.ndarray, outputs: Iterable[np.ndarray]) -> np.ndarray:
    return array.copy() if any(np.may_share_memory(array, output) for output in outputs) else array


def _refreshed(out: Result, arrays: dict[str, np.ndarray], labels: Mapping[str, Mapping[int, str]]) -> Result:
    out.arrays, out.labels = arrays, labels
    return out
