import numba
import numpy as np
import pytest

from fiberframe.fem.lanes import WIDTH, gather, lanes, pad, padded, scatter_add, scratch, where, zeros


@numba.njit(error_model="numpy")
def arithmetic(given, results):
    values, out = lanes(given), lanes(results)
    for block in range(values.shape[1]):
        a, b = values[0, block], values[1, block]
        total = 1
        total += a
        total *= b
        out[0, block] = (2 - a) * b / 3 + -total
        out[1, block] = max(a, b)
        out[2, block] = min(a, 0.25)
        out[3, block] = where((a < b) & (a >= 0) | (b > 0.5) & (b <= 0.9), a, 7.0)
        out[4, block] = np.sqrt(abs(a)) + abs(b) ** 1.7
        out[5, block] = np.rint(10 * a) + np.arcsin(a) + np.arctan2(a, b)


@numba.njit
def moved(source, index, target):
    held = scratch(2, 3)
    for block in range(len(index) // WIDTH):
        held[1, 2], held[0, 0] = gather(source, 1, index, block), gather(source, 0, index, block)
        scatter_add(target, 1, index, block, held[1, 2] - held[0, 0])


def test_arithmetic_is_that_of_numpy():
    (a, b), found = (given := np.random.default_rng(1).uniform(-1, 1, (2, 5 * WIDTH))), np.zeros((6, 5 * WIDTH))
    arithmetic(given, found)
    expected = [
        (2 - a) * b / 3 - (1 + a) * b,
        np.maximum(a, b),
        np.minimum(a, 0.25),
        np.where((a < b) & (a >= 0) | (b > 0.5) & (b <= 0.9), a, 7.0),
        np.sqrt(abs(a)) + abs(b) ** 1.7,
        np.rint(10 * a) + np.arcsin(a) + np.arctan2(a, b),
    ]
    assert found == pytest.approx(np.array(expected), abs=1e-14)


def test_nan_spreads_within_its_own_lane():
    given, found = np.full((2, WIDTH), 0.5), np.zeros((6, WIDTH))
    given[0, 3] = np.nan
    arithmetic(given, found)
    assert np.array_equal(np.isnan(found[[0, 1, 2, 4, 5]]), np.tile(np.arange(WIDTH) == 3, (5, 1)))


def test_gather_and_scatter_with_repeated_places():
    source, target = np.random.default_rng(2).normal(size=(2, 6)), np.zeros((2, 6))
    index = pad(np.array([0, 3, 3, 1, 3, 0, 4, 4, 1, 3]), 5)
    moved(source, index, target)
    assert target[1] == pytest.approx((source[1] - source[0]) * [2, 2, 0, 4, 2, 6])
    assert not target[0].any()


def test_where_takes_plain_numbers_and_arrays():
    assert numba.njit(lambda x: where(x > 0, x, -2 * x))(-3.0) == 6
    assert where(np.array([True, False]), 1.0, 2.0).tolist() == [1, 2]


def test_padding_and_alignment():
    assert [padded(count) for count in (0, 1, 8, 9)] == [0, 8, 8, 16]
    for rows in range(1, 6):
        array = zeros(rows, 3 * WIDTH)
        assert (array.shape, array.ctypes.data % 64, array.any()) == ((rows, 3 * WIDTH), 0, False)
