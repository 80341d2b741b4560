"""From a parsed formula to the NumPy operations that compute it."""

import ast
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from rcbatch.formulas.parsing import ARITHMETIC, ONE_ARGUMENT, SEVERAL_ARGUMENTS, Formula, Reference, reference
from rcbatch.formulas.terms import Array, Kind, Term, Text, constant, stored_truth, truth


def _differs(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (a < b) | (a > b)


# For each comparison, what makes it hold and what makes it fail. With a NaN, neither does.
_COMPARISONS: dict[type, tuple[Callable[..., Any], Callable[..., Any]]] = {
    ast.Lt: (np.less, np.greater_equal),
    ast.LtE: (np.less_equal, np.greater),
    ast.Gt: (np.greater, np.less_equal),
    ast.GtE: (np.greater_equal, np.less),
    ast.Eq: (np.equal, _differs),
    ast.NotEq: (_differs, np.equal),
}


def translate(formula: Formula, lookup: Callable[[Reference], Term], wanted: Kind | None = None) -> Term:
    """The term of a formula whose names `lookup` resolves. `wanted` insists on a number or a condition."""
    translator = _Translator(formula, lookup)
    if wanted is Kind.NUMBER:
        return Term(Kind.NUMBER, translator.number(formula.tree))
    return translator.condition(formula.tree) if wanted is Kind.TRUTH else translator.term(formula.tree)


def _folded(operation: Callable[..., Any], parts: Sequence[Any]) -> Array:
    return lambda v: reduce(operation, (part(v) for part in parts))


def _all(parts: Sequence[Term]) -> Term:
    return truth(_folded(np.logical_and, [p.holds for p in parts]), _folded(np.logical_or, [p.fails for p in parts]))


def _negated(term: Any) -> Term:
    return truth(term.fails, term.holds)


def _any(parts: Sequence[Term]) -> Term:
    return _negated(_all([_negated(part) for part in parts]))


def _ranks(a: Text, b: Text) -> tuple[np.ndarray, np.ndarray]:
    """Numbers that compare as the two texts do."""
    if len(a.words) == 1 and len(b.words) != 1:
        return _ranks(b, a)[::-1]
    if len(b.words) == 1 and (word := b.words[0]) is not None:
        return a.mapped((a.words > word).cast(pl.Int8) - (a.words < word).cast(pl.Int8)), b.mapped(pl.Series([0]))
    ranks = pl.concat([a.words.rename(""), b.words.rename("")]).rank("dense")
    return a.mapped(ranks[: len(a.words)]), b.mapped(ranks[len(a.words) :])


def _either_text(holds: np.ndarray, fails: np.ndarray, yes: Text, no: Text) -> Text:
    words = pl.concat([yes.words.rename(""), no.words.rename("")])
    first = np.where(yes.positions < len(yes.words), yes.positions.astype(np.intp), len(words))
    second = no.positions.astype(np.intp) + len(yes.words)
    return Text(words, np.where(holds, first, np.where(fails, second, len(words))))


class _Translator:
    def __init__(self, formula: Formula, lookup: Callable[[Reference], Term]) -> None:
        self.formula, self.lookup = formula, lookup

    def number(self, node: ast.expr) -> Array:
        return self._numeric(self.term(node))

    def _numeric(self, term: Term) -> Array:
        if term.number is None:
            raise self.formula.error("uses text where a number is needed")
        return term.number

    def condition(self, node: ast.expr) -> Term:
        term = self.term(node)
        if term.kind is not Kind.TRUTH:
            raise self.formula.error(f"has {term.kind.value} where a condition such as x > 0 is needed")
        return term

    def term(self, node: ast.expr) -> Term:
        if name := reference(node):
            return self.lookup(name)
        match node:
            case ast.Constant(value=float() | str() | bool() as value):
                return constant(value)
            case ast.BinOp():
                operation, left, right = ARITHMETIC[type(node.op)], self.number(node.left), self.number(node.right)
                if isinstance(node.op, ast.Pow) and not isinstance(node.right, ast.Constant):
                    # NumPy takes shortcuts for a single exponent, so a row's last digit would depend on the chunk.
                    return Term(Kind.NUMBER, lambda v: _power(left(v), right(v)))
                return Term(Kind.NUMBER, lambda v: operation(left(v), right(v)))
            case ast.UnaryOp(op=ast.Not()):
                return _negated(self.condition(node.operand))
            case ast.UnaryOp():
                operand = self.number(node.operand)
                return Term(Kind.NUMBER, (lambda v: -operand(v)) if isinstance(node.op, ast.USub) else operand)
            case ast.BoolOp():
                return (_all if isinstance(node.op, ast.And) else _any)([self.condition(each) for each in node.values])
            case ast.Compare(ops=[ast.In() | ast.NotIn()], comparators=[ast.Tuple(elts=items) | ast.List(elts=items)]):
                subject = self.term(node.left)
                member = _any([self._compare(ast.Eq(), subject, self.term(each)) for each in items])
                return member if isinstance(node.ops[0], ast.In) else _negated(member)
            case ast.Compare():
                pairs = pairwise(self.term(each) for each in (node.left, *node.comparators))
                return _all([self._compare(operator, *pair) for operator, pair in zip(node.ops, pairs, strict=True)])
            case ast.IfExp():
                return self._choice(self.condition(node.test), self.term(node.body), self.term(node.orelse))
            case ast.Call(func=ast.Name(id=function)):
                return self._call(function, node.args)
        raise AssertionError(f"parse() let {type(node).__name__} through")

    def _call(self, function: str, arguments: list[ast.expr]) -> Term:
        if function in SEVERAL_ARGUMENTS:
            return Term(Kind.NUMBER, _folded(SEVERAL_ARGUMENTS[function], [self.number(each) for each in arguments]))
        if function in ONE_ARGUMENT:
            argument = self.number(arguments[0])
            return Term(Kind.NUMBER, lambda v: ONE_ARGUMENT[function](argument(v)))
        missing = self.term(arguments[0]).missing
        return truth(lambda v: ~missing(v), missing)

    def _compare(self, operator: ast.cmpop, left: Any, right: Any) -> Term:
        holds, fails = _COMPARISONS[type(operator)]
        ordered_cells = left.kind is right.kind is Kind.CELLS and not isinstance(operator, ast.Eq | ast.NotEq)
        if left.text and right.text and not ordered_cells:
            return truth(
                lambda v: holds(*_ranks(left.text(v), right.text(v))),
                lambda v: fails(*_ranks(left.text(v), right.text(v))),
            )
        if not (left.number and right.number):
            raise self.formula.error("compares text with a number")
        a, b = left.number, right.number
        return truth(lambda v: holds(a(v), b(v)), lambda v: fails(a(v), b(v)))

    def _choice(self, test: Any, yes: Any, no: Any) -> Term:
        def text(v: Any) -> Text:
            return _either_text(test.holds(v), test.fails(v), yes.text(v), no.text(v))

        def number(v: Any) -> np.ndarray:
            return np.where(test.holds(v), yes.number(v), np.where(test.fails(v), no.number(v), np.nan))

        if yes.kind is no.kind is Kind.TRUTH:
            return stored_truth(number)
        if yes.kind is no.kind is Kind.CELLS:
            return Term(Kind.CELLS, number, text)
        if yes.number and no.number:
            return Term(Kind.NUMBER, number)
        if yes.text and no.text:
            return Term(Kind.TEXT, text=text)
        raise self.formula.error("gives text in one case and a number in the other")


def _power(base: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    shape = np.broadcast_shapes(np.shape(base), np.shape(exponent))
    base, exponent = (np.append(np.broadcast_to(each, shape), [1.0, 2.0]) for each in (base, exponent))
    # 1 ** NaN and NaN ** 0 are 1 to NumPy, but a missing value must stay missing.
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base, exponent))[:-2].reshape(shape)
