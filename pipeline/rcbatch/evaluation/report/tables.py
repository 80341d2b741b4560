"""The report's tables of results."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import polars as pl

from rcbatch.evaluation import statistics
from rcbatch.evaluation.comparison import Comparison
from rcbatch.evaluation.report.markup import Markup, code, joined, listing, number, plain, ratio, table, tag
from rcbatch.evaluation.report.order import in_order

Numbered = Callable[[str], Markup]

_HEADS = ("Mean", "CoV", "Median", "5 %", "95 %", "Unsafe")
_MOST_GROUP_LINES = 210
_NAME = 48


def share(value: float | None) -> str:
    """One that is neither none nor all must not be rounded to look so."""
    if value is None:
        return "–"
    text = f"{100 * value:.1f} %"
    return "< 0.1 %" if text == "0.0 %" and value else "> 99.9 %" if text == "100.0 %" and value < 1 else text


def _figures(line: Mapping[str, float], prefix: str = "") -> list[str]:
    ratios = (ratio(line[prefix + name]) for name in ("mean", "cov", "median", "p05", "p95"))
    return [*ratios, share(line[prefix + "unsafe_share"])]


def _counted(line: Mapping[str, float]) -> list[str]:
    return [f"{line['n']:,}", f"{line['excluded']:,}", *_figures(line)]


def overall(comparison: Comparison, numbered: Numbered) -> Iterator[Markup]:
    lines = comparison.figures.rows(named=True)
    rows = [
        [
            joined(line["method"], tag("sup", "*") if line["settings"] else ""),
            *_counted(line),
            ratio(line["min"]),
            ratio(line["max"]),
        ]
        for line in lines
    ]
    caption = joined(numbered("Table"), "Measured / predicted, for the tests that each method covers.")
    yield table(caption, ("Method", "n", "Excluded", *_HEADS, "Least", "Greatest"), rows, "l" + "r" * 10)
    settings: dict[str, list[str]] = {}
    for line in lines:
        if line["settings"]:
            settings.setdefault(line["settings"], []).append(line["method"])
    notes = [joined(listing(names), " with ", code(text), ". ") for text, names in settings.items()]
    yield tag(
        "p",
        *(["* ", *notes] if notes else []),
        "CoV is the sample standard deviation over the mean. The fractiles are those of the ratios themselves, "
        "interpolated linearly, with no distribution fitted. Unsafe is the share of ratios "
        f"{comparison.first.unsafe} 1.",
        class_="small",
    )
    covering = [line for line in lines if line["n"]]
    if len(covering) < 2:
        return
    common, which = covering[0]["common_n"], "all methods" + " with any result" * (len(covering) < len(lines))
    if all(line["n"] == common for line in covering):
        yield tag("p", f"The same {common:,} tests are covered by {which}, so the figures compare directly.")
    elif not common:
        yield tag("p", f"No test is covered by {which}, so the figures do not compare directly.")
    else:
        caption = joined(numbered("Table"), f"The same for the tests that {which} cover. Compare the methods here.")
        rows = [[line["method"], f"{line['common_n']:,}", *_figures(line, "common_")] for line in covering]
        yield table(caption, ("Method", "n", *_HEADS), rows, "l" + "r" * 7)


def group_name(values: Sequence[object], keys: Sequence[str] = ()) -> str:
    """With the `keys`, a value that says little alone, such as 3, B or true, stands behind its key."""
    names = []
    for k, value in enumerate(values):
        name = plain("(empty)" if value is None else f"{value:.10g}" if isinstance(value, float) else value, _NAME)
        if keys and isinstance(value, bool):
            name = keys[k] if value else f"not {keys[k]}"
        elif keys and not (isinstance(value, str) and len(name) > 2):
            name = f"{keys[k]} {name}" if isinstance(value, str | None) else f"{keys[k]} = {name}"
        names.append(name)
    return ", ".join(names)


def grouped(comparison: Comparison, numbered: Numbered) -> Iterator[Markup]:
    if comparison.group_figures is None:
        return
    keys, running = comparison.by, [each.entry.label for each in comparison.everyone if each.trial]
    groups = comparison.group_figures.filter(pl.col("method").is_in(running))
    sizes = groups.group_by(keys).agg((pl.col("n") + pl.col("excluded")).sum())
    most = max(_MOST_GROUP_LINES // len(running), 1)
    largest = sizes.top_k(most, by=["n", *keys], reverse=[False] + [True] * len(keys))
    shown = groups.join(largest, on=keys, how="semi", nulls_equal=True, maintain_order="left")
    rows, last = [], None
    for line in in_order(shown, keys, comparison.first.columns.keys).iter_rows(named=True):
        values = [line[key] for key in keys]
        name = "" if values == last else group_name(values)
        rows.append([tag("b", name) if name and len(running) > 1 else name, line["method"], *_counted(line)])
        last = values
    cut = f": the {most} largest of {sizes.height:,} groups (groups.csv has all)" * (sizes.height > most)
    caption = joined(numbered("Table"), "Measured / predicted by ", listing(map(code, keys)), cut, ".")
    yield table(caption, ("Group", "Method", "n", "Excluded", *_HEADS), rows, "ll" + "r" * 8)


def _name(line: Mapping[str, object], specimen: str | None) -> Markup:
    """A test's name, with its row because names may repeat."""
    if specimen is None or line[specimen] is None:
        return joined(f"row {line['row']}")
    return joined(tag("bdi", group_name([line[specimen]])), " ", tag("span", f"({line['row']})", class_="small"))


def _naming(specimen: str | None) -> Markup:
    rows = "rows count from the first below the header."
    if specimen is None:
        return joined(" The table has no names for its tests; ", rows)
    return joined(" Tests are named by ", code(specimen), ", with their row in brackets; ", rows)


def outliers(comparison: Comparison, numbered: Numbered, specimen: str | None) -> Markup:
    covering = [each for each in comparison.outcomes if each.rows["ratio"].count()]
    below, rows = comparison.first.unsafe == "below", []
    columns = list(dict.fromkeys(["row", "measured", "predicted", "ratio", specimen or "row"]))
    for outcome in covering:
        ratios = outcome.rows.lazy().select("ratio").with_row_index("place").drop_nulls()
        n = outcome.rows["ratio"].count()
        most = min(10 if len(covering) <= 2 else 5, -(-n // 2))
        sides: list[list[list[str]]] = []
        for descending, count in ((not below, most), (below, min(most, n - most))):
            ranked = ratios.sort("ratio", "place", descending=[descending, bool(sides)]).head(count).collect()
            lines = outcome.rows[columns][ranked["place"]].rows(named=True)
            cells = [
                [_name(each, specimen), number(each["measured"]), number(each["predicted"]), ratio(each["ratio"])]
                for each in lines
            ]
            sides.append(cells + [[""] * 4] * (most - count))
        for k, (left, right) in enumerate(zip(*sides, strict=True)):
            rows.append(["" if k else tag("b", outcome.entry.label), *left, *right])
    ends = ("Lowest ratios", "Highest ratios") if below else ("Highest ratios", "Lowest ratios")
    over = tag(
        "tr",
        tag("th"),
        tag("th", f"{ends[0]} (least safe)", colspan=4, class_="ruled"),
        tag("th", f"{ends[1]} (safest)", colspan=4, class_="ruled"),
    )
    unit = f", in {comparison.first.unit}" * bool(comparison.first.unit)
    caption = joined(numbered("Table"), f"The tests at both ends of the distribution{unit}.", _naming(specimen))
    return table(caption, ("Method", *("Test", "Meas.", "Pred.", "Ratio") * 2), rows, "lLrrrLrrr", over)


def exclusions(comparison: Comparison, numbered: Numbered, specimen: str | None) -> Markup:
    merged: dict[tuple[str, int, Markup], list[str]] = {}
    columns = list(dict.fromkeys(["row", specimen or "row"]))
    for outcome in comparison.everyone:
        for reason, count in statistics.reasons(outcome.rows).iter_rows():
            first = outcome.rows[columns][(outcome.rows["status"] == reason).arg_true().head(3)]
            names = listing([*(_name(each, specimen) for each in first.rows(named=True)), *["…"] * (count > 3)])
            tests = joined("all") if count == comparison.selected else names
            merged.setdefault((reason, count, tests), []).append(outcome.entry.label)
    rows = [[listing(labels), reason, f"{count:,}", tests] for (reason, count, tests), labels in merged.items()]
    caption = joined(numbered("Table"), "Tests that are left out of the statistics, each under its first reason.")
    return table(caption, ("Methods", "Reason", "Count", "Tests"), rows, "llrl")
