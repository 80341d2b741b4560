"""The tables in which a kernel finds the columns of a call. `sweep.py` describes them."""

import ctypes
import math
import struct
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from rckernels.broadcasting import Column
from rckernels.declaration import Input, Method
from rckernels.simd import LANES
from rckernels.status import FIRST_INPUT_FAULT
from rckernels.sweep import FAULTS

Word = int | np.ndarray
"""The same number in the table of every run, or one for each."""


class _Given(NamedTuple):
    """An input that the call has. `check` has the last four words of its check."""

    position: int
    name: str
    declared: Input
    low: float
    high: float
    check: tuple[int, ...]


class Addresses:
    """Makes the tables for a method's `columns`, of which the `given` ones have values.

    A column that is no input of the method is only there to be refused, so it stands in the list of checks alone.
    """

    def __init__(self, method: Method, columns: Mapping[str, Input], given: Collection[str]) -> None:
        self._absent = np.repeat([[float(each.absent)] for each in columns.values()], LANES, axis=1)
        self._constants: list[tuple[Word, int]] = [(address(each), 0) for each in self._absent]
        self._given = []
        for k, (name, each) in enumerate(columns.items()):
            if name in given:
                low, high = each.limits.low, each.limits.high
                bits = struct.unpack("qq", struct.pack("dd", low, high))
                check = (*bits, int(each.optional), FIRST_INPUT_FAULT + len(FAULTS) * k)
                self._given.append(_Given(k, name, each, low, high, check))
        self._refused = {name for name in columns if not method.input(name)}
        keys = [each.key for each in columns.values()]
        self._inputs = [
            (bool(each.group), keys.index(each.key) if each.key in keys else 0, keys.count(each.key))
            for each in method.inputs
        ]
        self._outputs = ["status", *(each.name for each in method.outputs)]

    def tables(
        self, columns: Mapping[str, Column], arrays: Mapping[str, np.ndarray], sizes: Mapping[str, int], run_length: int
    ) -> np.ndarray:
        """A row for each run: its table, then the lists that the table points to."""
        places, checks, always = self._constants.copy(), [], False
        for position, name, each, low, high, check in self._given:
            numbers, step, starts = columns[name]
            places[position] = address(numbers) + 8 * starts, 8 * step
            single = not step and isinstance(starts, int)
            if single and (low <= (value := numbers.item(0)) <= high or (each.optional and math.isnan(value))):
                continue
            if name in self._refused and not ((numbers < low) | (numbers > high)).any():
                continue
            always |= single or bool(each.group) or name in self._refused
            checks.append((*places[position], *check))

        head = 2 * (1 + len(self._inputs) + len(self._outputs))
        lists = [word for check in checks for word in check]
        words: list[Word] = [8 * head, -len(checks) if always else len(checks)]
        pointers = [0]
        for numbered, position, count in self._inputs:
            if numbered:
                pointers.append(len(words))
                words += 8 * (head + len(lists)), count
                lists += (word for place in places[position : position + count] for word in place)
            else:
                words += places[position]
        for name in self._outputs:
            array = arrays.get(name)
            words += (0, sizes.get(name, 0)) if array is None else (address(array), sizes.get(name, array.itemsize))
        return _stacked(words + lists, pointers, len(arrays["status"]) // run_length)


def _stacked(words: list[Word], pointers: list[int], runs: int) -> np.ndarray:
    """The words at the `pointers` count bytes from the start of their own table."""
    tables = np.empty((runs, len(words)), dtype=np.int64)
    start = address(tables)
    starts = np.arange(start, start + tables.nbytes, tables.strides[0]) if runs > 1 else start
    for k in pointers:
        words[k] = words[k] + starts
    moving = {k: word for k, word in enumerate(words) if type(word) is np.ndarray} if runs > 1 else {}
    tables[:] = [0 if k in moving else word for k, word in enumerate(words)] if moving else words
    for k, column in moving.items():
        tables[:, k] = column
    return tables


def address(array: np.ndarray) -> int:
    """That of a contiguous array. NumPy's own way takes four times as long, but the other needs a writable array."""
    quick = array.flags.writeable and array.size
    return ctypes.addressof(ctypes.c_char.from_buffer(array.data)) if quick else array.ctypes.data
