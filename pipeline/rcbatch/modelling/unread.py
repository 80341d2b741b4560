"""Warnings for what a model passes over although it would change the results.

A column is suspected for its role (see `roles`), where a method has assumed such a value or cannot take it into
account. The warning is given once a row shows a value that matters: a column of zeros draws none.
"""

from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np

from rcbatch.chunks import Values
from rcbatch.errors import nearest
from rcbatch.messages import Remarks, listed
from rcbatch.modelling import signs
from rcbatch.modelling.calculation import Calculation
from rcbatch.modelling.headers import Header, fits, loosely, plainly, stem
from rcbatch.modelling.model import Model
from rcbatch.modelling.quantity import Origin, Quantity
from rcbatch.modelling.recipe import reads, siblings
from rcbatch.modelling.roles import Role, reading
from rcbatch.modelling.succession import unused_successors
from rcbatch.modelling.suspects import Suspects, Suspicion, quoted
from rckernels.interface import ANY_STRENGTH, Method

_RENAME = "name it so, with any unit in square brackets"
_ONE_COMPONENT = {Role.MOMENT: "moment", Role.SHEAR: "shear force"}


class Unread:
    """`used` and `weighed` are as in `Model`, but of all the models that work on the same table."""

    def __init__(self, model: Model, used: Collection[Origin], weighed: Collection[Origin]) -> None:
        self.model, self.names, self.used, self.weighed = model, model.names, used, weighed
        self.calculations, self.table = model.calculations, Suspects(model)
        self.passed_over = {
            origin: header
            for origin, header in self.table.columns.items()
            if origin not in (used if header.text in model.recipe.parameters else weighed)
        }
        self.passed_over |= {
            origin: header
            for origin, (header, _) in self.names.definitions.items()
            if origin not in used and model.peek(origin).basis.sources.isdisjoint(weighed)
        }

    def suspicions(self) -> Iterator[Suspicion]:
        if not self.calculations:
            return
        explained: set[Origin] = set()
        unused = unused_successors(
            self.calculations, self.names.columns.values(), self.used, bool(self.model.constraints)
        )
        yield from (Suspicion(*each) for each in unused)
        for calculation in self.calculations:
            if found := self._read_by_sibling(calculation):
                explained.update(found[0])
                yield found[1]
            yield from signs.wrong_face(self.table, calculation)
            yield from signs.all_tension(self.table, calculation)
        for origin, header in self.passed_over.items():
            if origin not in explained and (text := self._resembled(origin, header) or self._of_role(header)):
                what = f"column '{header.text}'" if self.table.in_table(origin) else header.name
                text = hint if "did you mean" in (hint := self._misspelt(origin)) else f"{what} is not used{text}"
                yield Suspicion(origin.name, text, self._matters([origin]))

    def note_misspellings(self, remarks: Remarks) -> None:
        """Notes for unused settings and parameters, and for a column that another has beaten to its input."""
        for origin in (each for each in (*self.names.definitions, *self.table.columns) if each not in self.used):
            if hint := self._misspelt(origin):
                remarks.note(hint, subject=origin.name)
            elif (
                self.table.in_table(origin)
                and (rival := self._beaten(self.table.columns[origin]))
                and not reading(origin.name)
            ):
                remarks.note(f"column '{origin.name}' is not used{rival}")

    def _misspelt(self, origin: Origin) -> str:
        """What there is to say of an unused parameter or setting."""
        if origin.kind == "formula" and not self.model.peek(origin).is_result:
            return next(filter(None, (_nearly_an_input(each, origin.name) for each in self.calculations)), "")
        if origin.kind == "column" and not self.table.in_table(origin):
            inputs = [each.name for calculation in self.calculations for each in calculation.method.inputs]
            return f"nothing uses the parameter {origin.name}{nearest(origin.name, inputs, cutoff=0.7)}"
        return ""

    def _matters(self, origins: Sequence[Origin]) -> Callable[[Values], bool] | None:
        if not all(map(self.table.in_table, origins)):
            return None
        return lambda values: any(_has_effect(self.model.peek(each), values) for each in origins)

    def _read_by_sibling(self, calculation: Calculation) -> tuple[list[Origin], Suspicion] | None:
        """What another method would read to answer the same question. A strength counts if the user chose no method."""
        method = calculation.method

        def read_by(other: Method) -> dict[Origin, str]:
            names = {origin: loosely(other, plainly(each.name)) for origin, each in self.passed_over.items()}
            return {key: name for key, name in names.items() if name and reads(other, name) and not method.input(name)}

        rivals = [each for each in siblings(method) if each.outputs[0].name == method.outputs[0].name]
        if not (rivals and self.passed_over):
            return None
        rival, read = max(((each, read_by(each)) for each in rivals), key=lambda pair: len(pair[1]))
        unchosen = ANY_STRENGTH if calculation.step.method is None else ()
        if not (weighty := [origin for origin, name in read.items() if reading(name) or name in unchosen]):
            return None
        text = f"{method.name} does not read {listed(self.passed_over[each].name for each in read)}; {rival.name} does"
        return list(read), Suspicion(weighty[0].name, text, self._matters(weighty))

    def _beaten(self, header: Header) -> str:
        """Why a column that has the name of an input does not feed it."""
        for calculation in self.calculations:
            name = loosely(calculation.method, plainly(header.name)) or ""
            origin = calculation.origins.get(name)
            if origin and origin.kind == "column" and (len(header.name) > 1 or header.name == name):  # D is not d
                return f", since {name} comes from '{origin.name}'"
        return ""

    def _resembled(self, origin: Origin, header: Header) -> str:
        """For a column that has the name of an input, but for a remark or a unit that is not in brackets."""
        if origin.kind != "column":
            return ""
        if reading(header.text) and (rival := self._beaten(header)):
            return rival
        start, unit = stem(header.text)
        if any(stem(each.text)[0] == start for other, each in self.table.columns.items() if other in self.used):
            return ""  # one of a family, such as a(i) beside a(t)
        for calculation in self.calculations:
            meant = loosely(calculation.method, plainly(start), exact_too=True) if len(start) > 1 else start
            meant = "modular_ratio" if start == "m" else meant or ""
            declared = calculation.method.input(meant)
            if (
                declared
                and meant not in self._given(calculation)
                and fits(unit, declared)
                and calculation.is_open(declared)
            ):
                return f"; if it is {meant}, {_RENAME}{_sign(meant)}"
        return ""

    def _given(self, *calculations: Calculation) -> set[str]:
        """The inputs that are fed, or left out on purpose."""
        return {name for each in calculations for name in each.origins} | {each.name for each in self.names.left_out}

    def _of_role(self, header: Header) -> str:
        if (found := reading(header.text)) is None or not self._concerns(found.role, header):
            return ""
        absent = self._absent(found.role)
        if found.role is Role.FORCE and self.table.count(Role.AXIAL):
            absent.pop("N", None)
        if found.role in _ONE_COMPONENT and found.role.value[0] not in absent:
            if found.level and not found.axis:  # the same component under another load
                return ""
        elif found.role is not Role.TORSION and not absent:
            return ""
        if usable := [name for name, each in absent.items() if reads(each.method, name)]:
            return self._advice(header, usable if found.role is Role.FACTOR else usable[:1], absent[usable[0]])
        title = next(iter(absent.values()), self.calculations[0]).method.title
        if found.role in _ONE_COMPONENT and found.role.value[0] not in absent:
            way = "; check takes M and M_lat" if "M_lat" in absent else ""
            return f", and {title} cannot take a further {_ONE_COMPONENT[found.role]} into account{way}"
        return f", and {title} cannot take {'torsion' if found.role is Role.TORSION else 'it'} into account"

    def _concerns(self, role: Role, header: Header) -> bool:
        """Whether the model has to do with this kind of value. A moment beside a capacity is there to be compared."""
        needs = {Role.TORSION: ("N", "M", "V"), Role.STEEL: ("As",), Role.MOMENT: ("M",)}.get(role, role.value)
        if any(each.method.input(name) for each in self.calculations for name in needs):
            return True
        lateral = role is Role.MOMENT and ("lat" in header.name.casefold() or self.table.count(role, axis=True) > 1)
        return lateral and any(each.method.input("N") for each in self.calculations)

    def _absent(self, role: Role) -> dict[str, Calculation]:
        """The inputs of this role that nothing gives, each with a calculation that has it."""
        given = self._given(*self.calculations)
        given |= {"M"} if "e" in given else set()
        return {
            name: calculation
            for name in role.value
            for calculation in reversed(self.calculations)
            if name not in given and (declared := calculation.method.input(name)) and calculation.is_open(declared)
        }

    def _advice(self, header: Header, names: list[str], calculation: Calculation) -> str:
        plain = len(names) == 1 and stem(header.text)[1] == header.unit and header.text in self.names.columns
        how = f"read it with --set {names[0]}={quoted(header.reference)}" if plain else _RENAME
        assumed = calculation.assumed()
        taken = [assumed[name] for name in names if name in assumed]
        return f"; if it is {listed(names, 'or')}, {how}{_sign(names[0])}" + (
            f"; for now {listed(taken)}" if taken else ""
        )


def _has_effect(column: Quantity, values: Values) -> bool:
    found, numbers = reading(column.origin.name), column.numbers(values)
    if found and found.role is Role.FACTOR:  # a φ of 16 is a bar, and a γ of 25 a weight
        highest = 1 if plainly(column.name).casefold().startswith("phi") else 4
        return bool(((numbers > 0.3) & (numbers < highest) & (numbers != 1)).any())
    written_out = column.origin in values.faults and (found is None or found.role in (Role.STEEL, Role.STIRRUPS))
    return written_out or bool((np.abs(numbers) > 0).any())


def _nearly_an_input(calculation: Calculation, name: str) -> str:
    """For a formula that nothing reads although it is nearly an input, or is one of another method."""
    method = calculation.method
    absent = [each.name for each in method.inputs if each.name not in calculation.origins and not each.exact]
    same = loosely(method, name) if len(name) > 1 else None
    sibling = any(each.input(name) for each in siblings(method))
    hint = f" (did you mean '{same}'?)" if same else "" if sibling else nearest(name, absent, cutoff=0.75)
    return f"{name} is not an input of {method.title}{hint}" if (hint or sibling) and not method.input(name) else ""


def _sign(name: str) -> str:
    return " (N is positive in compression: add a minus sign if the table has it negative)" if name == "N" else ""
