"""Second-order moments take the place of the first-order ones in later analyses, and where they cannot, that is said.

`SUCCESSORS` declares which result stands for which input.
"""

from collections.abc import Collection, Iterator, Sequence

from rcbatch.messages import Remarks
from rcbatch.modelling.calculation import Calculation
from rcbatch.modelling.headers import Header
from rcbatch.modelling.quantity import Origin
from rcbatch.modelling.recipe import Step, reads
from rckernels.interface import SUCCESSORS, Method


def handed_on(
    earlier: Sequence[Calculation], step: Step, method: Method, settled: Collection[str], remarks: Remarks
) -> tuple[dict[str, Origin], set[str]]:
    """The inputs that earlier results feed, of those that the user has not `settled`, and the inputs they displace.

    Of several earlier steps the latest with the same prefix counts, or else the latest.
    """
    fed: dict[str, Origin] = {}
    displaced: set[str] = set()
    for each in SUCCESSORS:
        sources = [k for k, it in enumerate(earlier) if it.method.analysis == each.source]
        taken = method.analysis in each.analyses and reads(method, each.input)
        if not (sources and taken) or any(name in settled for name in (each.input, *each.displaces)):
            continue
        source = max(sources, key=lambda k: (earlier[k].step.prefix == step.prefix, k))
        if each.result in earlier[source].results():
            fed[each.input] = Origin("result", each.result, source)
            displaced.update(each.displaces)
        else:
            remarks.note(each.if_missing)
    return fed, displaced


def unused_successors(
    calculations: Sequence[Calculation], columns: Collection[Header], used: Collection[Origin], constrained: bool
) -> Iterator[tuple[str, str]]:
    """The subject and text of a warning for each successor that nothing uses although an analysis should.

    It is a result of the model, or one of the `columns` that an earlier run has written.
    """
    for each in SUCCESSORS:
        offered = [
            Origin("result", each.result, k)
            for k, it in enumerate(calculations)
            if it.method.analysis == each.source and each.result in it.results()
        ]
        offered += [Origin("column", it.text) for it in columns if it.name == each.result and it.stray is None]
        if not offered or any(origin in used for origin in offered):
            continue
        for method in (it.method for it in calculations if it.method.analysis in each.analyses):
            if reads(method, each.input):
                advice = f"{method.title} takes the first-order {each.input}; give it {each.input}={each.result}"
            elif constrained:
                advice = f"no constraint sets it against the resistance of {method.title}"
            else:
                continue
            yield each.result, f"{each.result} is not used: {advice}"
            break
