"""`check` and `stress` under two moments against the slow reference, on many more rows than the tests can afford."""

import numpy as np
import pytest

import rckernels
from reference import outline_samples, samples, two_axes
from reference.outline_samples import KINDS
from reference.samples import Draw
from reference.two_axes_checks import TOLERANCE, check_errors, stress_errors, ultimate_rows
from reference.ultimate import LAWS

CODES = pytest.mark.parametrize("method", ["ec2", "aci"])
NOT_FOUND = ("no equilibrium", "the first of several failure states was not found")
GROUPS = list(enumerate((kind, options) for kind in KINDS for options in (False, True)))


def add_misses(ratios, label, errors, at_most=0):
    within = errors[errors <= TOLERANCE]
    detail = f"of {errors.size:,}; the largest of the others is {within.max():.1e}"
    ratios.add(f"{label} off by more than 1e-7", errors.size - within.size, at_most=at_most, unit="rows", detail=detail)


@CODES
def test_check(method, ratios, scaled):
    size = scaled(2000)
    found = [check_errors(rckernels.check, Draw(seed, size), kind, method, more) for seed, (kind, more) in GROUPS]
    utilisation, moments, several = map(np.concatenate, zip(*found, strict=True))
    add_misses(ratios, f"check {method}: utilisation", utilisation)
    add_misses(ratios, f"check {method}: M_u", moments)
    ratios.add(f"check {method}: fails sooner than the reference's state", several.sum(), unit="rows")


@pytest.mark.parametrize("method", ["cracked", "uncracked"])
def test_stress(method, ratios, scaled):
    found = [stress_errors(rckernels.stress, Draw(k, scaled(2000)), kind, method) for k, kind in enumerate(KINDS)]
    errors, solved = map(np.concatenate, zip(*found, strict=True))
    add_misses(ratios, f"stress {method}:", errors[solved])


@CODES
@pytest.mark.parametrize("wild", [False, True], ids=["usual", "wild"])
def test_convergence(method, wild, ratios, scaled):
    """Any load has a result, and the forces of any failure plane have a utilisation of at least 1.

    A tilted plane can give a symmetric section no lateral moment. `check` then keeps the axis level by design, so those
    rows are counted apart.
    """
    refused, cracked, shortfall, level = [], [], [], []
    for seed, (kind, options) in GROUPS:
        draw = Draw(seed, scaled(1000), wild)
        rows, surface = ultimate_rows(draw, kind, method, options)
        sound = rckernels.check(method=method, **rows, M_lat=0.0).status == 0
        loads = np.stack([outline_samples.any_loads(draw, surface) for _ in range(200)], axis=1)
        r = rckernels.check(method=method, **outline_samples.with_loads(rows, loads))
        refused.append(np.isin(r.text(), NOT_FOUND)[:, sound].ravel())
        section = {name: each for name, each in rows.items() if rckernels.stress.method().input(name)}
        r = rckernels.stress(**outline_samples.with_loads(section, loads[:, :100]))
        cracked.append(np.isin(r.text(), NOT_FOUND)[:, sound].ravel())
        loads = np.stack([outline_samples.failure_loads(draw, surface) for _ in range(10)], axis=1)
        shortfall.append(
            1 - rckernels.check(method=method, **outline_samples.with_loads(rows, loads)).utilisation.ravel()
        )
        level.append((loads[2] == 0).ravel() & (kind != "outline"))
    label = f"{method}, {'wild' if wild else 'usual'} rows:"
    shortfall, level = np.concatenate(shortfall), np.concatenate(level)
    for name, lost in (("check", np.concatenate(refused)), ("stress", np.concatenate(cracked))):
        ratios.add(f"{label} {name} finds no state", lost.sum(), unit="rows", detail=f"of {lost.size:,}")
    for name, short in (("a later failure", shortfall[~level]), ("the same with a level axis", shortfall[level])):
        detail = f"of {short.size:,}; at most {np.nanmax(short, initial=0):.1%}"
        ratios.add(f"{label} {name}, by over 1e-4", (short > 1e-4).sum(), unit="rows", detail=detail)


@pytest.mark.parametrize("level", [True, False], ids=["one moment", "two moments"])
def test_steps(level, ratios, scaled):
    """The same for columns by `aci` whose block ends beside a bar that displaces it."""
    draw = Draw(0, scaled(1000))
    rows = outline_samples.sections(draw, "column") | samples.materials(draw) | {"bars_displace": 1}
    surface = two_axes.Surface(rows, LAWS["aci"])
    loads = np.stack([outline_samples.step_loads(draw, surface, level) for _ in range(100)], axis=1)
    short = 1 - rckernels.check(method="aci", **outline_samples.with_loads(rows, loads)).utilisation
    label = f"aci at a step, {'one moment' if level else 'two moments'}: a later failure, by over 1e-4"
    ratios.add(label, (~(short <= 1e-4)).sum(), unit="rows", detail=f"of {short.size:,}; at most {short.max():.1%}")
