"""Which column is meant by a name: the exact header first, then ignoring case and spaces, then by other spellings."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from rcbatch import units
from rcbatch.errors import InputError
from rcbatch.files.names import fold
from rckernels.interface import Input, Method

_LETTERS = "α alpha β beta γ gamma ɣ gamma ε eps ϵ eps θ theta ξ xi ρ rho σ sigma τ tau φ phi ϕ phi"
_LATIN = str.maketrans(dict(zip(_LETTERS.split()[::2], _LETTERS.split()[1::2], strict=True)))


class Header(NamedTuple):
    """A header as written, the name in it, and its unit. `stray` is the text of a trailing bracket that is no unit."""

    text: str
    name: str
    unit: units.Unit | None
    stray: str | None

    @staticmethod
    @lru_cache(maxsize=8192)
    def of(text: str) -> "Header":
        name, unit = units.split_header(text)
        name, stray = (unit is None and units.bracket(text)) or (name, None)
        return Header(text, name, unit, stray)

    @property
    def reference(self) -> str:
        """How a formula names it."""
        return self.name if self.name.isidentifier() and self.stray is None else f'col("{self.text}")'


@lru_cache(maxsize=8192)
def plainly(symbol: str) -> str:
    """A typeset symbol in plain letters: γc is gamma_c, and `N,Ed`, `$N_{Ed}$` and Aₛ₂ lose their subscript marks."""
    letters = (unicodedata.normalize("NFKC", c) if "<sub>" in unicodedata.decomposition(c) else c for c in symbol)
    text = re.sub(r"[${}\\]", "", "".join(letters)).replace("varepsilon", "eps").replace("epsilon", "eps")
    return re.sub(r"(?<=\w), ?(?=\w)", "_", text).translate(_LATIN)


@lru_cache(maxsize=8192)
def stem(header: str) -> tuple[str, units.Unit | None]:
    """A header without its brackets, and its unit, which may be attached in another way: `N_kN`, `N, kN`, `N in kN`."""
    name = re.split(r"[\[(（]|\s{", header)[0].strip()
    if unit := Header.of(unicodedata.normalize("NFKC", header)).unit:
        return name, unit
    for gap in re.finditer(r" in |[\s_,/]+", name):
        written = name[gap.end() :].replace("_", " ")
        if len(written) > 1 and (unit := units.parse_unit(written)):  # in `N_d` and `M_k`, one letter is a subscript
            return name[: gap.start()], unit
    return name, None


@cache
def _spellings(method: Method, exact_too: bool) -> dict[str, str]:
    plain = (each for each in reversed(method.inputs) if not each.group and (exact_too or not each.exact))
    return {fold(spelling): each.name for each in plain for spelling in (each.name, *each.aliases)}


@lru_cache(maxsize=8192)
def loosely(method: Method, name: str, exact_too: bool = False) -> str | None:
    """The input that a name resembles. One that is `exact` is never read so, but may be pointed out."""
    folded = fold(name)
    if name == "E":  # a modulus, never the eccentricity
        return None
    letters = folded.rstrip("0123456789")
    numbered = (each for each in method.inputs if each.group and not each.exact and letters == fold(each.name))
    found = (spelled for each in numbered if each.number(spelled := each.name + folded[len(letters) :]))
    return _spellings(method, exact_too).get(folded) or next(found, None)


def symbols(methods: Iterable[Method], headers: Collection[Header]) -> dict[str, Input]:
    """The input of any of these methods that each header names. A single letter counts only as it is written."""
    found = {}
    for method in methods:
        for each in headers:
            name = each.name if len(each.name) == 1 else loosely(method, plainly(each.name))
            declared = method.input(name) if name and each.stray is None else None
            if declared and not declared.group and fits(each.unit, declared):
                found[each.text] = declared
    return found


def fits(unit: units.Unit | None, declared: Input) -> bool:
    return unit is None or units.factor_to(unit, declared.dimension or "ratio") is not None


def check_unit(header: Header, name: str, declared: Input) -> None:
    """Refuse a column whose unit measures something other than the input it feeds."""
    if header.unit and not fits(header.unit, declared):
        found, wanted = header.unit.dimension, declared.dimension or "pure number"
        raise InputError(
            f"column '{header.text}' has a unit of {found.replace('_', ' ')}, but {name} is "
            f"{'an' if wanted[0] in 'ai' else 'a'} {wanted.replace('_', ' ')}"
        )


def _meaning_of_n(header: Header, settled: Collection[str]) -> str | None:
    if header.unit:
        return "N" if header.unit.dimension == "force" else "modular_ratio"
    open_names = [name for name in ("N", "modular_ratio") if name not in settled]
    if len(open_names) == 2:
        raise InputError(
            f"'{header.text}' could be the axial force or the modular ratio; name it N or modular_ratio, "
            "or say which with --set N=n or --set modular_ratio=n"
        )
    return open_names[0] if open_names else None


def match_inputs(
    method: Method, headers: Iterable[Header], taken: Collection[str], spoken_for: Collection[str]
) -> dict[str, Header]:
    """The header for each input of the method that has one, except the inputs already `taken`.

    Headers that are `spoken_for` (a formula renames them) or that name a result match only exactly.
    """
    headers = list(headers)
    exact: dict[str, list[Header]] = {}
    loose: dict[str, list[Header]] = {}
    typeset: dict[str, list[Header]] = {}
    settled = {*taken, *(each.name for each in headers)}
    for each in sorted(headers, key=lambda each: each.name == "n"):
        if declared := method.input(each.name):
            another_quantity = declared.exact and (each.stray is not None or not fits(each.unit, declared))
            if not another_quantity and (each.stray is None or each.text not in spoken_for):
                exact.setdefault(each.name, []).append(each)
        elif each.text not in spoken_for:
            name = loosely(method, each.name)
            if each.name == "n" and (method.input("N") or method.input("modular_ratio")):
                name = _meaning_of_n(each, {*settled, *loose})
            tier, name = (loose, name) if name else (typeset, loosely(method, plainly(each.name)))
            declared = method.input(name) if name else None
            if name and declared:
                # With a unit of another kind, a single letter or γc [kN/m³] is another quantity, not a mistake.
                sure = len(name) > 1 and tier is loose
                if sure or (fits(each.unit, declared) and (tier is loose or each.stray is None)):
                    tier.setdefault(name, []).append(each)
    found = {name: each for name, each in (typeset | loose | exact).items() if name not in taken}
    return {name: _one(name, each) for name, each in found.items() if matters(method, name, {*found, *taken})}


def matters(method: Method, name: str, present: Collection[str]) -> bool:
    """False for an input that a released method has gained, while none of those that it goes with is there."""
    declared = method.input(name)
    return not (declared and declared.exact and declared.only_with and set(present).isdisjoint(declared.only_with))


def _one(name: str, found: list[Header]) -> Header:
    best = [each for each in found if each.text == name] or [each for each in found if each.stray is None] or found
    choice = f"--set {name}='col(\"{best[0].text}\")'"
    if len(best) > 1:
        raise InputError(f"both '{best[0].text}' and '{best[1].text}' could be {name}; say which with {choice}")
    if best[0].stray is not None:
        raise unknown_unit(best[0], f"take its numbers as they are with {choice}")
    return best[0]


def unknown_unit(header: Header, way_out: str) -> InputError:
    return InputError(f"column '{header.text}' has the unknown unit '{header.stray}'; correct it, or {way_out}")


def match_name(name: str, headers: Iterable[Header]) -> Header | None:
    """The column that a name in a formula means."""
    headers = list(headers)
    for test in (
        lambda each: each.text == name,
        lambda each: each.name == name and each.unit,
        lambda each: name not in ("N", "n") and fold(name) in (fold(each.text), each.unit and fold(each.name)),
    ):
        found = [each for each in headers if test(each)]
        if len(found) > 1:
            raise InputError(f"both '{found[0].text}' and '{found[1].text}' could be {name}; name one in col(...)")
        if found:
            return found[0]
    return None
