"""Formulas and units that may not say what their author means."""

import ast
import math
import re
from collections.abc import Collection, Iterator, Mapping

from rcbatch import units
from rcbatch.errors import InputError
from rcbatch.files.names import fold
from rcbatch.formulas import Formula, Reference
from rcbatch.formulas.parsing import reference
from rcbatch.messages import Remarks, excerpt
from rcbatch.modelling.headers import Header, unknown_unit
from rcbatch.modelling.quantity import STATUS, Quantity, unit_factor, unit_label
from rckernels.interface import Input

Parts = Mapping[Reference, Quantity]


def check_symbol_as_unit(header: Header, remarks: Remarks) -> None:
    """`Thickness (t)` and `Axial force (N)` end in a unit that may be meant as a symbol."""
    if header.unit and (letter := re.search(r"\(\s*([^\W\dm])\s*\)$", header.text)):
        remarks.note(
            f"reading ({letter[1]}) in '{header.text}' as a unit of {header.unit.dimension}; remove it if it is not"
        )


def check_unknown_unit(column: Header, name: str, declared: Input, system: str, remarks: Remarks) -> None:
    """For a formula that passes on a column whose bracket is no known unit.

    The bracket is refused if it plainly is a unit. Otherwise it may be a remark, as in `Width (top)`. A formula with
    the column's own name is the way to say that its numbers are right as they are.
    """
    unit = unit_label(system, declared.dimension)
    if column.stray is None or not unit or fold(column.name) in map(fold, (name, *declared.aliases)):
        return
    words = re.findall(r"[^\W\d_]{2,}", column.stray)
    if column.text.endswith("]") or any(units.parse_unit(word) or "ton" in word.casefold() for word in words):
        raise unknown_unit(column, f'convert it to {unit} yourself, as in 9.81 * col("{column.text}")')
    if words and fold(column.stray) not in map(fold, (name, declared.name, *declared.aliases)):
        remarks.warn(f"'{column.stray}' in '{column.text}' is no known unit, so its numbers are taken as {unit}")


def check_converted_once(header: Header, formula: Formula, parts: Parts, system: str) -> None:
    """Refuse `d [cm]` = `h - 5` with `h [cm]`: h arrives converted, and would be converted again as part of d."""
    assert header.unit is not None
    if header.unit.dimension == "ratio" and not formula.alias:  # the units cancel in 100 * x / d
        return
    for name in formula.operands():
        if parts[name].converted or (formula.alias and parts[name].written):
            raise converted_twice(formula.place, name.name, header.name, system)


def converted_twice(place: str, operand: str, name: str, system: str) -> InputError:
    """For a formula whose `name` has a unit behind it, although it works on an `operand` in the system's units."""
    return InputError(
        f"{place} gets {excerpt(operand)} already converted to {system} units; "
        f"name it {name} without a unit, and write it in those"
    )


def check_converted_by_hand(formula: Formula, parts: Parts, system: str, remarks: Remarks) -> None:
    """Warn of `9.81 * P` with `P [tonf]`. A power of ten is passed over: it has too many other uses."""
    factors = {name: unit_factor(part.written, system) for name, part in parts.items() if part.converted}
    for name, number in _products(formula) if factors else ():
        factor = factors.get(name, 1.0)
        if (written := parts[name].written) and round(math.log10(factor), 6) % 1 and abs(number / factor - 1) < 0.02:
            converted = f"'{excerpt(name.name)}' is already converted from {written.label} to {parts[name].unit}"
            remarks.warn(f"{converted}, and {formula.place} multiplies it by {number:g} again")


def _products(formula: Formula) -> Iterator[tuple[Reference, float]]:
    """Each name that is multiplied by a plain number, and that number without its sign."""
    for node in ast.walk(formula.tree):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
            sides = [each.operand if isinstance(each, ast.UnaryOp) else each for each in (node.left, node.right)]
            for one, other in (sides, sides[::-1]):
                if (name := reference(one)) and isinstance(other, ast.Constant) and isinstance(other.value, float):
                    yield name, other.value


def check_words(formula: Formula, parts: Parts, labels: Mapping[Reference, Collection[str]], remarks: Remarks) -> None:
    """Warn of a result that is compared with a word which it never holds."""
    if not any(part.term.text for part in parts.values()):
        return
    for node in (each for each in ast.walk(formula.tree) if isinstance(each, ast.Compare)):
        operands = [item for each in (node.left, *node.comparators) for item in getattr(each, "elts", [each])]
        words = [each.value for each in operands if isinstance(each, ast.Constant) and isinstance(each.value, str)]
        for name in filter(None, map(reference, operands)):
            for word in words:
                if labels.get(name) and word not in labels[name]:
                    remarks.warn(f"{name.name} is never '{excerpt(word)}'; it is {' or '.join(labels[name])}")
                elif parts[name].origin == STATUS and word != "ok" == word.casefold():
                    remarks.warn(f"status is never '{word}'; write 'ok'")
