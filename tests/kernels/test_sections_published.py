"""The worked values of `stress` and `capacity`. Printed figures are slide-rule results, good to about 1 %."""

import csv
from pathlib import Path

import pytest

import rckernels
import reference

PUBLISHED = Path(__file__).parents[2] / "data" / "published"
WORDS = ("source", "example", "method", "units", "quantity", "printed", "recomputed", "note")
FROM_KG_CM = {
    name: factor
    for names, factor in {
        "b h bw hf d d2 length x x_u": 10,
        "As As2": 100,
        "I_cr": 1e4,
        "N": 9.80665e-3,
        "M M_u": 9.80665e-5,
        "fc fy sigma_c sigma_s sigma_s2 sigma_s_u": 0.0980665,
        "modular_ratio omega": 1,
    }.items()
    for name in names.split()
}


def cases():
    for analysis in ("stress", "capacity"):
        with open(PUBLISHED / f"{analysis}-worked.csv", encoding="utf-8") as file:
            for case in csv.DictReader(file):
                yield pytest.param(analysis, case, id=" ".join(case[name] for name in WORDS[:5]))


@pytest.mark.parametrize(("analysis", "case"), list(cases()))
def test_worked_value(analysis, case):
    def unit(name):
        return FROM_KG_CM[name] if case["units"] == "kg-cm" else 1

    row = {name: float(value) * unit(name) for name, value in case.items() if value and name not in WORDS}
    quantity, last_digit = case["quantity"], 10.0 ** -len(case["recomputed"].partition(".")[2])
    value = float(getattr(rckernels, analysis)(method=case["method"], **row)[quantity]) / unit(quantity)
    assert value == pytest.approx(float(case["recomputed"]), abs=0.51 * last_digit)
    if case["printed"]:
        assert value == pytest.approx(float(case["printed"]), rel=0.03 if case["note"] else 0.011)
    if quantity != "omega":
        slow = getattr(reference, analysis)(row, case["method"])[quantity][0] / unit(quantity)
        assert slow == pytest.approx(float(case["recomputed"]), abs=0.51 * last_digit)
