"""Formulas: Python's expression syntax, parsed and translated to array operations. Nothing is ever passed to `eval`."""

from rcbatch.formulas.parsing import Formula, Reference, parse
from rcbatch.formulas.terms import Array, Condition, Kind, Term, Text, both, judged
from rcbatch.formulas.translation import translate

__all__ = ["Array", "Condition", "Formula", "Kind", "Reference", "Term", "Text", "both", "judged", "parse", "translate"]
