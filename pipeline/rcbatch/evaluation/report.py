"""The HTML report."""

from rcbatch.evaluation.comparison import Comparison


def page(comparison: Comparison) -> str:
    return "<!doctype html><meta charset='utf-8'><title>Evaluation</title>" + comparison.summary._repr_html_()
