"""What is to be compared with what: the options of `evaluate`, or a study's `[compare]` block, checked."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rcbatch.errors import InputError
from rcbatch.evaluation import options
from rcbatch.evaluation.options import Function, texts
from rcbatch.modelling import Step, find_method
from rcbatch.modelling.headers import Header
from rcbatch.modelling.recipe import Formulas, siblings
from rcbatch.units import Unit

KEYS = (
    *("measured", "predicted", "methods", "by", "where", "specimen", "against", "unsafe", "credit", "figures"),
    *options.OWN_MODEL,
    *options.VALIDATION,
)
MOST_AGAINST = 8


class Competitor(NamedTuple):
    """A user's own predictions: a formula, a header or a function. `unit` is the one behind its name."""

    prediction: str | Function
    unit: Unit | None = None

    @property
    def text(self) -> str:
        if isinstance(self.prediction, str):
            return self.prediction
        return f"the Python function {getattr(self.prediction, '__name__', type(self.prediction).__name__)}"


class Entry(NamedTuple):
    """A method to compare, or a user's `own` predictions, for which a bare result's name means that of `step`.

    One that is `optional` came in through "all", and is excluded if it cannot run.
    """

    label: str
    step: Step | None
    optional: bool = False
    own: Competitor | None = None

    @property
    def settings(self) -> str:
        formulas = self.step.formulas if self.step and not self.own else {}
        return "; ".join(f"{name} = {formula}" for name, formula in formulas.items())


@dataclass(frozen=True)
class Request:
    """`prefix` turns the name of an option into the way the user wrote it, for messages."""

    analysis: str
    entries: list[Entry]
    named: bool
    """Whether the user chose those methods."""
    competitors: list[tuple[str | None, str | Function]]
    formulas: Formulas
    units: str | None
    measured: str
    predicted: str | None
    where: list[str]
    by: list[str]
    against: dict[str, str]
    """Formulas by their labels. Without a label of its own, the two are the same."""
    specimen: str | None
    unsafe: str | None
    constants: dict[str, float]
    scatter: dict[str, float]
    series: str | None
    folds: int | None
    seed: int
    formats: list[str]
    title: str | None
    credit: str | None
    prefix: str

    @classmethod
    def of(
        cls,
        steps: Sequence[Step],
        formulas: Formulas,
        units: str | None,
        asked: Mapping[str, object],
        title: str | None = None,
        prefix: str = "--",
    ) -> "Request":
        """`asked` has some of the `KEYS`. Its `methods` widen a single step."""

        def one(key: str) -> str | None:
            if not isinstance(value := asked.get(key), str | None):
                raise InputError(f"{prefix}{key} takes one text, not {value!r}")
            return value

        def several(key: str, value: object) -> list[str]:
            return list(dict.fromkeys(texts(value, prefix + key)))

        methods, competitors = asked.get("methods"), options.competitors(asked.get("formula"), prefix + "formula")
        place = "--method" if prefix == "--" else prefix + "methods"
        entries = _listed(steps) if methods is None else _widened(steps[0], methods, place)
        if not entries and not competitors:
            raise InputError(f"{place} names no method")
        if (measured := one("measured")) is None:
            raise InputError(f"{prefix}measured is missing; it names the column or formula of the test results")
        if one("unsafe") not in (None, "below", "above"):
            raise InputError(f"{prefix}unsafe takes below or above (a ratio of 1), not '{one('unsafe')}'")
        against = asked.get("against")
        if not isinstance(against, Mapping):
            against = {each: each for each in several("against", against)}
        if len(texts(list(against.values()), prefix + "against")) > MOST_AGAINST:
            raise InputError(f"{prefix}against takes at most {MOST_AGAINST} parameters")
        formulas, constants = _constants(formulas, options.starts(asked.get("fit"), prefix + "fit"), prefix + "fit")
        return cls(
            analysis=steps[0].analysis,
            entries=entries,
            named=methods is not None or len(steps) > 1 or steps[0] != Step(steps[0].analysis),
            competitors=competitors,
            formulas=formulas,
            units=units,
            measured=measured,
            predicted=one("predicted"),
            where=several("where", asked.get("where")),
            by=several("by", asked.get("by")),
            against={str(label): each for label, each in against.items()},
            specimen=one("specimen"),
            unsafe=one("unsafe"),
            constants=constants,
            scatter=options.scatters(asked.get("scatter"), prefix + "scatter"),
            series=one("series"),
            folds=options.whole(asked.get("folds"), prefix + "folds", 2),
            seed=options.whole(asked.get("seed"), prefix + "seed", 0) or 0,
            formats=options.formats(asked.get("figures"), prefix + "figures"),
            title=title,
            credit=one("credit"),
            prefix=prefix,
        )


def _constants(formulas: Formulas, starts: Mapping[str, float | None], place: str) -> tuple[Formulas, dict[str, float]]:
    """A setting that is to be fitted gives the value to start from, and from then on passes the constant on."""
    formulas, constants = dict(formulas), {name: 1.0 if each is None else each for name, each in starts.items()}
    for text, source in formulas.items():
        if (name := Header.of(str(text).strip()).name) in starts:
            if (value := options.number(source)) is None:
                raise InputError(f"{place} names {name}, which is set to a formula; only a number can be fitted")
            formulas[text], constants[name] = name, value if starts[name] is None else constants[name]
    return formulas, constants


def _widened(step: Step, methods: object, place: str) -> list[Entry]:
    """The step once for each of `methods`: names in a list or between commas, "all" or "none"."""
    default = find_method(step.analysis, None)
    listed = dict.fromkeys(name.strip() for each in texts(methods, place) for name in each.split(","))
    names = [name for name in listed if name not in ("", "none")]
    chosen = [find_method(step.analysis, name) for name in names if name != "all"]
    chosen += [each for each in (default, *siblings(default)) if "all" in names and each.name not in names]
    entries = []
    for method in chosen:
        # A setting goes to the methods that have its input. One that none has is left for the model to refuse.
        formulas = {
            name: formula
            for name, formula in step.formulas.items()
            if method.input(name) or not any(each.input(name) for each in chosen)
        }
        entries.append(Entry(method.name, Step(step.analysis, method.name, "", formulas), method.name not in names))
    return entries


def _listed(steps: Sequence[Step]) -> list[Entry]:
    """One entry a step. A method that comes twice is told apart by its prefix or else by its settings."""
    entries = [Entry(find_method(step.analysis, step.method).name, replace(step, prefix="")) for step in steps]
    counts = Counter(each.label for each in entries)
    for k, (step, entry) in enumerate(zip(steps, entries, strict=True)):
        if label := step.prefix.strip("_ "):
            entries[k] = entry._replace(label=label)
        elif counts[entry.label] > 1 and entry.settings:
            entries[k] = entry._replace(label=f"{entry.label} ({entry.settings})")
    if twice := [label for label, count in Counter(each.label for each in entries).items() if count > 1]:
        raise InputError(f"[compare] has the method {twice[0]} twice; give one of them its own set or prefix")
    return entries


def block_request(
    compare: Mapping[str, object],
    steps: Sequence[Step],
    formulas: Formulas,
    units: str | None,
    where: Sequence[str],
    title: str,
) -> Request:
    """The request in a study's `[compare]` block, which has some of the `KEYS`."""
    if len({each.analysis for each in steps}) != 1:
        raise InputError("[compare] needs one or more [[analysis]] blocks of the same name, one for each method")
    if "methods" in compare and len(steps) > 1:
        raise InputError("[compare] methods goes with a single [[analysis]]; several blocks each name their method")
    asked = {**compare, "where": [*where, *texts(compare.get("where"), "[compare] where")]}
    return Request.of(steps, formulas, units, asked, title, "[compare] ")
