"""A row's result is the same to the last bit whatever its neighbours, its position and the number of threads."""

import numpy as np
import pytest

import rckernels
from reference import samples, take
from reference.samples import KINDS, Draw

SIZE = 5000
CODES = ("ec2", "aci")
HISTORIC = ("din1932", "emperger", "friedrich", "moser", "herzog")


def parts(method):
    """Batches that are each of one sort, so that alone they skip the work that a mixture needs."""
    for seed, (kind, special) in enumerate((kind, special) for kind in KINDS for special in (False, True)):
        draw = Draw(seed, SIZE, wild=special)
        if method in HISTORIC:
            rows = samples.beams(Draw(seed, SIZE, wild=True), method)
            ones = np.ones(SIZE)
            yield (
                rows if special else rows | {"bw": np.nan * ones, "hf": np.nan * ones, "gamma_c": ones, "gamma_s": ones}
            )
            continue
        rows = samples.sections(draw, kind) | {"bars_displace": draw.sometimes(0.3 * special, 1.0, 0.0)}
        if method not in CODES:
            yield samples.elastic_loads(draw, rows) | {"sigma_c_allow": draw.sometimes(special, 10.0)}
            continue
        rows |= samples.materials(draw, high_strength=special, options=special)
        rows = samples.axial_forces(draw, rows, method)
        if special:
            by_e = draw.chance(0.3) & (rows["hogging"] == 0)
            rows |= {"e": np.where(by_e, draw.between(-900, 900), np.nan), "N": np.where(by_e, np.nan, 1.1 * rows["N"])}
        yield rows


def bits(values):
    """The sign of a NaN means nothing, and depends on the order in which a processor is given two of them."""
    return (np.where(np.isnan(values), np.nan, values) if values.dtype == float else values).view(f"u{values.itemsize}")


def assert_identical(r, expected, index):
    for name, values in r.arrays.items():
        np.testing.assert_array_equal(bits(values), bits(expected[name][index]), name)


@pytest.mark.parametrize("method", ["cracked", "uncracked", "din1925", *CODES, *HISTORIC])
def test_a_row_does_not_depend_on_the_others(method):
    analysis = rckernels.capacity if method in CODES + HISTORIC else rckernels.stress
    batches = list(parts(method))
    names = sorted({name for batch in batches for name in batch})
    rows = {name: np.concatenate([batch.get(name, np.full(SIZE, np.nan)) for batch in batches]) for name in names}
    rows["As"][::97] = -1.0
    in_order = analysis(method=method, threads=1, **rows)
    assert 0.5 < np.mean(in_order.status == 0) < 1

    order = np.random.default_rng(0).permutation(len(rows["As"]))[:-3]
    for threads in (1, 2, 3):
        assert_identical(analysis(method=method, threads=threads, **take(rows, order)), in_order, order)
    for k in order[:40]:
        assert_identical(analysis(method=method, **take(rows, [k])), in_order, [k])
