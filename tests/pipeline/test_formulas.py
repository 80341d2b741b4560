import math
import random

import numpy as np
import polars as pl
import pytest

import rcbatch
from rcbatch import InputError
from rcbatch.chunks import Chunk
from rcbatch.modelling import Layout, Model, Recipe

TABLE = pl.DataFrame(
    {
        "a": [4.0, 9.0, None],
        "k": [1, 2, 3],
        "kind": ["C", " IC ", None],
        "other": ["C", "C", "C"],
        "mixed": ["2", "n/a", "oops"],
        "flag": [True, False, None],
        "Tension Ratio (%)": [0.7, 1.0, 2.0],
        "L [m]": [1.0, 2.0, 3.0],
    }
)


def computed(formulas, units=None):
    model = Model(Recipe(TABLE.schema, formulas, units=units))
    return Layout(model).frame(model.values(Chunk.of(TABLE)))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-a ** 0.5 + k * 2 / 4", [-1.5, -2.0, None]),
        ("7 // k + 7 % k", [7.0, 4.0, 3.0]),
        ("k ** a", [1.0, 512.0, None]),
        ("min(a, 5, k * 3) + max(k, 2)", [5.0, 7.0, None]),
        ("ceil(sqrt(a) + 0.1) * abs(-k)", [3.0, 8.0, None]),
        ("exp(log(pi))", pytest.approx([math.pi] * 3)),
        ("1 < k <= 2", [False, True, False]),
        ("a > 5", [False, True, None]),
        ("not a > 5", [True, False, None]),
        ("a != 4", [False, True, None]),
        ("a > 5 or k == 3", [False, True, True]),
        ("a > 5 and k < 3", [False, True, False]),
        ("1 if a > 5 else 2", [2.0, 1.0, None]),
        ("a if given(a) else 0", [4.0, 9.0, 0.0]),
        ("(a > 5) * 10", [0.0, 10.0, None]),
        ("kind == 'IC'", [False, True, None]),
        ("kind != other", [False, True, None]),
        ("kind not in ('C', 'D')", [False, True, None]),
        ("k in [1, 3]", [True, False, True]),
        ("'big' if a > 5 else kind", ["C", "big", None]),
        ("given(kind)", [True, True, False]),
        ("mixed * 2", [4.0, None, None]),
        ("k if flag else -k", [1.0, -2.0, None]),
        ("True", [True] * 3),
        ('col("Tension Ratio (%)")', pytest.approx([0.007, 0.01, 0.02])),
        ("L", [1000.0, 2000.0, 3000.0]),
        ("A", [4.0, 9.0, None]),
        ("9 ** 9 ** 9 ** 9", [math.inf] * 3),
        (12, [12.0] * 3),
    ],
)
def test_values(formula, expected):
    assert computed({"y": formula})["y"].to_list() == expected


def test_formulas_use_each_other_in_any_order_and_may_rework_a_column():
    frame = computed({"z": "y + k", "y": "k * 10", "k": "k + 1"})
    assert frame.select("k", "y", "z").row(0) == (2.0, 20.0, 22.0)
    assert frame.columns == [*TABLE.columns, "z", "y"]


def test_a_long_chain_needs_no_deep_recursion():
    assert computed({f"v{k}": f"v{k + 1} + 1" for k in range(900)} | {"v900": "k"})["v0"][0] == 901


def test_formulas_work_in_the_unit_system():
    frame = computed({"y": "L + 1", "z [in]": 1}, units="kg-cm")
    assert frame.select("y", "z").row(0) == pytest.approx((101.0, 2.54))


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("kinde", "unknown name 'kinde' .did you mean 'kind'"),
        ("sqr(a)", "unknown function 'sqr' .did you mean 'sqrt'"),
        ("__import__('os').system('true')", "syntax that formulas do not have"),
        ("a.__class__", "Attribute"),
        ("[x for x in a]", "ListComp"),
        ("lambda: 1", "Lambda"),
        ("f'{a}'", "JoinedStr"),
        ("a ^ 2", r"write \*\*"),
        ("a = 2", "write =="),
        ("a +", "is not a formula"),
        ("", "is empty"),
        ("min(a)", "two or more"),
        ("col(kind)", "header in quotes"),
        ("'x' * 2", "text where a number"),
        ("a == 'x'", "compares text with a number"),
        ("1 if a else 2", "where a condition"),
        ("1 if a > 1 else 'x'", "text in one case"),
        ("(" * 300 + "1" + ")" * 300, "is not a formula|nested"),
        ("-" * 5000 + "1", "nested"),
        ("1+" * 6000 + "1", "longer than"),
        ([1, 2], "not a list"),
    ],
)
def test_a_bad_formula_is_refused_naming_its_place(formula, words):
    with pytest.raises(InputError, match=f"the formula for y .*({words})"):
        computed({"y": formula})


def test_a_cycle_is_spelled_out():
    with pytest.raises(InputError, match=r"cycle: (\w) needs \w needs \w needs \1"):
        computed({"x": "y", "y": "z", "z": "x + 1"})


def test_the_deepest_formula_allowed_is_computed():
    assert computed({"y": "not " * 148 + "k > 1", "z": "k" + " + 1" * 149}).select("y", "z").row(0) == (False, 150.0)


def random_formula(rng, depth):
    atoms = [
        "a",
        "k",
        "kind",
        "other",
        "mixed",
        "flag",
        "L",
        "0",
        "1e308",
        "2.5",
        "'C'",
        "''",
        "True",
        "pi",
        "None",
        "\0",
        "'\\ud800'",
    ]
    forms = [
        "({} + {})",
        "({} / {})",
        "({} ** {})",
        "({} % {})",
        "({} < {})",
        "({} == {})",
        "({} and {})",
        "({} or {})",
    ]
    forms += [
        "(not {})",
        "-{}",
        "({} if {} else {})",
        "sqrt({})",
        "given({})",
        "max({}, {})",
        "({} in ({}, {}))",
        "{} {}",
    ]
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(atoms)
    return rng.choice(forms).format(*(random_formula(rng, depth - 1) for _ in range(3)))


@pytest.mark.filterwarnings("error")
def test_any_formula_is_computed_or_plainly_refused():
    rng, accepted = random.Random(7), 0
    for _ in range(3000):
        try:
            assert computed({"y": random_formula(rng, 3)}).height == 3
            accepted += 1
        except InputError as error:
            assert "\n" not in str(error)
    assert accepted > 300


def test_arithmetic_on_many_rows_leaves_columns_and_named_formulas_as_they_are():
    x = np.arange(20_000.0)
    formulas = {"a": "u + 1", "twice": "(a + 0) * 2 + a", "plus": "+a * 2 - (u * 1) * (a * 1)"}
    found = rcbatch.run("stress", pl.DataFrame({"u": x}), b=300, d=450, As=900, M=50, **formulas)
    for name, expected in {"u": x, "a": x + 1, "twice": 3 * (x + 1), "plus": (2 - x) * (x + 1)}.items():
        np.testing.assert_array_equal(found[name], expected)
