"""From a parsed formula to the NumPy operations that compute it."""

import ast
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise

import numpy as np
import polars as pl

from rcbatch.chunks import Values
from rcbatch.formulas.parsing import ARITHMETIC, ONE_ARGUMENT, SEVERAL_ARGUMENTS, Formula, Reference, reference
from rcbatch.formulas.terms import FARTHEST, Array, Condition, Kind, Term, Text, Words, constant, truth

Operation = Callable[[np.ndarray, np.ndarray], np.ndarray]

_IN_CACHE = 4096


def _differs(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (a < b) | (a > b)


# For each comparison, what makes it hold and what makes it fail. With a NaN, neither does.
_COMPARISONS: dict[type, tuple[Operation, Operation]] = {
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
    return truth(translator.condition(formula.tree)) if wanted is Kind.TRUTH else translator.term(formula.tree)


def _folded(operation: Operation, parts: Sequence[Array]) -> Array:
    return lambda v: reduce(operation, [part(v) for part in parts])


def _arithmetic(operation: np.ufunc, left: Array, right: Array, spare: Sequence[int]) -> Array:
    """A `spare` operand is itself the result of arithmetic. Nothing else reads it, so its memory is used again."""

    def number(values: Values) -> np.ndarray:
        operands = left(values), right(values)
        if values.size > _IN_CACHE:
            for k in spare:
                if operands[k].shape == values.shape:
                    return operation(*operands, out=operands[k])
        return operation(*operands)

    return number


def _all(parts: Sequence[Condition]) -> Condition:
    if len(parts) == 1:
        return parts[0]
    return Condition(*map(_folded, (np.logical_and, np.logical_or, np.add, np.minimum), zip(*parts, strict=True)))


def _any(parts: Sequence[Condition]) -> Condition:
    return _all([part.negated() for part in parts]).negated()


def _distance(test: Operation, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """How far two numbers are from passing a test.

    The gap over the numbers' size does not depend on their unit, but stops at 1 when their signs differ. The logarithm
    keeps it growing.
    """
    passed = test(a, b)
    if np.count_nonzero(passed) == passed.size:
        return np.zeros(())
    gap = np.abs(a - b)
    far = np.fmin(gap / (np.abs(a) + np.abs(b) + 1e-300) * (1 + np.log1p(gap)) + 1e-12, FARTHEST)
    return np.where(passed, 0.0, far)


def _ranks(a: Text, b: Text) -> tuple[np.ndarray, np.ndarray]:
    """Numbers that compare as the two texts do."""
    if len(a.words) == 1 and len(b.words) != 1:
        return _ranks(b, a)[::-1]
    if len(b.words) == 1 and (word := b.words[0]) is not None:
        return a.mapped((a.words > word).cast(pl.Int8) - (a.words < word).cast(pl.Int8)), b.mapped(pl.Series([0]))
    ranks = pl.concat([a.words.rename(""), b.words.rename("")]).rank("dense")
    return a.mapped(ranks[: len(a.words)]), b.mapped(ranks[len(a.words) :])


def _either(test: Condition, yes: Array, no: Array, unjudged: float) -> Array:
    return lambda v: np.where(test.holds(v), yes(v), np.where(test.fails(v), no(v), unjudged))


def _either_text(test: Condition, if_so: Words, if_not: Words) -> Words:
    def text(values: Values) -> Text:
        yes, no = if_so(values), if_not(values)
        words = pl.concat([yes.words.rename(""), no.words.rename("")])
        first = np.where(yes.positions < len(yes.words), yes.positions.astype(np.intp), len(words))
        second = no.positions.astype(np.intp) + len(yes.words)
        return Text(words, np.where(test.holds(values), first, np.where(test.fails(values), second, len(words))))

    return text


class _Translator:
    def __init__(self, formula: Formula, lookup: Callable[[Reference], Term]) -> None:
        self.formula, self.lookup = formula, lookup

    def number(self, node: ast.expr) -> Array:
        return self._numeric(self.term(node))

    def _numeric(self, term: Term) -> Array:
        if term.number is None:
            raise self.formula.error("uses text where a number is needed")
        return term.number

    def condition(self, node: ast.expr) -> Condition:
        term = self.term(node)
        if term.condition is None:
            raise self.formula.error(f"has {term.kind.value} where a condition such as x > 0 is needed")
        return term.condition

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
                spare = [k for k, each in enumerate((node.left, node.right)) if isinstance(each, ast.BinOp)]
                return Term(Kind.NUMBER, _arithmetic(operation, left, right, spare))
            case ast.UnaryOp(op=ast.Not()):
                return truth(self.condition(node.operand).negated())
            case ast.UnaryOp():
                operand = self.number(node.operand)
                return Term(Kind.NUMBER, (lambda v: -operand(v)) if isinstance(node.op, ast.USub) else operand)
            case ast.BoolOp():
                joined = _all if isinstance(node.op, ast.And) else _any
                return truth(joined([self.condition(each) for each in node.values]))
            case ast.Compare(ops=[ast.In() | ast.NotIn()], comparators=[ast.Tuple(elts=items) | ast.List(elts=items)]):
                subject = self.term(node.left)
                member = _any([self._compare(ast.Eq(), subject, self.term(each)) for each in items])
                return truth(member if isinstance(node.ops[0], ast.In) else member.negated())
            case ast.Compare():
                pairs = pairwise(self.term(each) for each in (node.left, *node.comparators))
                return truth(_all([self._compare(op, *pair) for op, pair in zip(node.ops, pairs, strict=True)]))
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
        return truth(Condition.of(lambda v: ~missing(v), missing))

    def _compare(self, operator: ast.cmpop, left: Term, right: Term) -> Condition:
        holds, fails = _COMPARISONS[type(operator)]
        ordered_cells = left.kind is right.kind is Kind.CELLS and not isinstance(operator, ast.Eq | ast.NotEq)
        if left.text and right.text and not ordered_cells:
            x, y = left.text, right.text
            return Condition.of(lambda v: holds(*_ranks(x(v), y(v))), lambda v: fails(*_ranks(x(v), y(v))))
        if not (left.number and right.number):
            raise self.formula.error("compares text with a number")
        a, b = left.number, right.number
        return Condition(
            lambda v: holds(a(v), b(v)),
            lambda v: fails(a(v), b(v)),
            lambda v: _distance(holds, a(v), b(v)),
            lambda v: _distance(fails, a(v), b(v)),
        )

    def _choice(self, test: Condition, yes: Term, no: Term) -> Term:
        number = _either(test, yes.number, no.number, np.nan) if yes.number and no.number else None
        text = _either_text(test, yes.text, no.text) if yes.text and no.text else None
        if number and yes.condition and no.condition:
            to_hold = _either(test, yes.condition.to_hold, no.condition.to_hold, FARTHEST)
            to_fail = _either(test, yes.condition.to_fail, no.condition.to_fail, FARTHEST)
            chosen = Condition.stored(number)._replace(to_hold=to_hold, to_fail=to_fail)
            return Term(Kind.TRUTH, number, condition=chosen)
        if yes.kind is no.kind is Kind.CELLS:
            return Term(Kind.CELLS, number, text)
        if number or text:
            return Term(Kind.NUMBER, number) if number else Term(Kind.TEXT, text=text)
        raise self.formula.error("gives text in one case and a number in the other")


def _power(base: np.ndarray, exponent: np.ndarray) -> np.ndarray:
    shape = np.broadcast_shapes(np.shape(base), np.shape(exponent))
    base, exponent = (np.append(np.broadcast_to(each, shape), [1.0, 2.0]) for each in (base, exponent))
    # 1 ** NaN and NaN ** 0 are 1 to NumPy, but a missing value must stay missing.
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base, exponent))[:-2].reshape(shape)
