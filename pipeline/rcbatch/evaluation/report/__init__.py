"""One self-contained HTML page about a comparison, for the screen and for A4."""

from rcbatch.evaluation.report.page import page

__all__ = ["page"]
