"""Many small random forests, compiled: grown, tested and counted, but never stored.

The trees are scikit-learn's: a bootstrap sample, Gini splits at midpoints, grown until pure. Three
things make them fast. Each feature is sorted once for all trees, so a node orders its rows by
setting one bit for each. Test rows travel down with the training rows. And the search for a split
ends at the first perfect one, which no later feature could displace.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from models.arrays import Floats, Integers

Array = NDArray[Any]

_compiled = njit(cache=True, nogil=True, error_model="numpy")
_inlined = njit(cache=True, nogil=True, error_model="numpy", inline="always")
_ONE = np.uint64(1)


class Sorted(NamedTuple):
    """Each field is (features, rows)."""

    values: Array  # by row
    place: Array  # of each row, in ascending order of value
    row: Array  # at each place
    level: Array  # at each place; equal values share one

    @classmethod
    def of(cls, x: Floats) -> "Sorted":
        values = np.ascontiguousarray(x.T)
        row = np.argsort(values, axis=1, kind="stable")
        rises = np.diff(np.take_along_axis(values, row, axis=1), axis=1) > 0
        level = np.pad(rises.cumsum(axis=1), ((0, 0), (1, 0)))
        place = np.empty_like(row)
        np.put_along_axis(place, row, np.arange(len(x)), axis=1)
        return cls(values, *(each.astype(np.uint32) for each in (place, row, level)))

    def take(self, features: Integers) -> "Sorted":
        return Sorted(*(each[features] for each in self))


def grow_forests(
    data: Sorted,
    labels: Integers,
    copies: Integers,
    seeds: Array,
    trees: int,
    per_split: int,
    bootstrap: bool = True,
) -> tuple[Floats, Floats]:
    """One forest for each row of `copies`, which says how often each row is in its training part.

    Returns each forest's share of splits on each feature, summed over its trees (the inner sum of
    the paper's eq. 1), and its votes as (forests, rows, classes) for the rows with no copy.
    """
    usage = np.zeros((len(copies), len(data.values)))
    votes = np.zeros((*copies.shape, labels.max() + 1))
    _grow(*data, labels.astype(np.uint32), copies, seeds, trees, per_split, bootstrap, usage, votes)
    return usage, votes


def _count_trailing_zeros(_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.uint64(types.uint64), emit


_lowest_bit: Any = intrinsic(_count_trailing_zeros)


@_inlined
def _random_below(state: Any, limit: int) -> tuple[Any, Any]:
    """Knuth's 64-bit congruential generator, of which only the good upper half is used."""
    state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return state, ((state >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32)


@_inlined
def _partition(rows: Array, start: int, end: int, values: Array, feature: int, limit: float) -> int:
    """Moves the rows up to `limit` to the front, with no branch to mispredict."""
    middle = np.uint64(start)
    for index in range(np.uint64(start), np.uint64(end)):
        moved = rows[index]
        rows[index] = rows[middle]
        rows[middle] = moved
        middle += np.uint64(values[feature, moved] <= limit)
    return int(np.int64(middle))


@_compiled
def _grow(
    values: Array, place: Array, row_at: Array, level: Array, labels: Array, copies: Array,
    seeds: Array, trees: int, per_split: int, bootstrap: bool, usage: Array, votes: Array,
) -> None:  # fmt: skip
    """One function, because numba counts references to arrays at every call."""
    features, size = values.shape
    classes = votes.shape[2]
    pool = np.empty(size * classes, np.uint32)  # balancing leaves no class larger than all rows
    train, test = np.empty(size, np.uint32), np.empty(size, np.uint32)
    candidates, used = np.empty(features, np.uint32), np.empty(size, np.uint32)
    weight, signed = np.empty(size), np.empty(size)
    total, left = np.empty(classes), np.empty(classes)
    bits = np.zeros((size + 63) // 64, np.uint64)
    pending = np.empty((size + 1, 4), np.int64)  # nodes, as ranges of `train` and of `test`

    for forest in range(len(copies)):
        state, pooled, tested = seeds[forest], 0, 0
        for feature in range(features):
            candidates[feature] = feature
        for row in range(size):
            for _ in range(copies[forest, row]):
                pool[pooled] = row
                pooled += 1
            test[tested] = row
            tested += copies[forest, row] == 0

        for _ in range(trees):
            for row in range(size):
                weight[row] = 0
            for draw in range(pooled):
                state, drawn = _random_below(state, pooled)
                weight[pool[drawn if bootstrap else np.uint64(draw)]] += 1
            trained = 0
            for row in range(size):
                train[trained] = row
                trained += weight[row] > 0
            pending[0, 0], pending[0, 1], pending[0, 2], pending[0, 3] = 0, trained, 0, tested
            depth, splits = 1, 0

            while depth:
                depth -= 1
                start, end = pending[depth, 0], pending[depth, 1]
                test_start, test_end = pending[depth, 2], pending[depth, 3]
                first, last = np.uint64(start), np.uint64(end)
                for label in range(classes):
                    total[label] = 0
                for index in range(first, last):
                    total[labels[train[index]]] += weight[train[index]]
                mass, squares = 0.0, 0.0
                for label in range(classes):
                    mass += total[label]
                    squares += total[label] ** 2
                # A split's gain is |d|² / (left mass · right mass), where d, by class, is
                # left[class] · mass - total[class] · left mass. With two classes, d is (-s, s).
                perfect = mass * mass - squares
                if classes == 2:
                    perfect /= 2
                    for index in range(first, last):
                        each = train[index]
                        signed[each] = weight[each] * (labels[each] * mass - total[1])

                best, best_feature, best_below, best_above = -1.0, -1, np.uint64(0), np.uint64(0)
                for tried in range(features if perfect > 0 else 0):
                    if best >= perfect or (tried >= per_split and best_feature >= 0):
                        break
                    state, drawn = _random_below(state, features - tried)
                    drawn += np.uint64(tried)
                    chosen = candidates[drawn]
                    candidates[drawn], candidates[tried] = candidates[tried], chosen
                    if len(bits) == 1:  # in a register
                        word = np.uint64(0)
                        for index in range(first, last):
                            word |= _ONE << place[chosen, train[index]]
                        bits[0] = word
                    else:
                        for index in range(first, last):
                            at = np.uint64(place[chosen, train[index]])
                            bits[at >> np.uint64(6)] |= _ONE << (at & np.uint64(63))

                    left_mass, lean, below, below_level = 0.0, 0.0, np.uint64(0), np.uint32(size)
                    for label in range(classes if classes > 2 else 0):
                        left[label] = 0
                    for block in range(np.uint64(len(bits))):
                        word = bits[block]
                        bits[block] = 0
                        while word:
                            at = (block << np.uint64(6)) + _lowest_bit(word)
                            word &= word - _ONE
                            each, gain = row_at[chosen, at], lean * lean
                            if classes > 2:
                                for label in range(classes):
                                    gain += (left[label] * mass - total[label] * left_mass) ** 2
                                left[labels[each]] += weight[each]
                            else:
                                lean += signed[each]
                            spread = left_mass * (mass - left_mass)
                            if gain > best * spread and level[chosen, at] > below_level:
                                best, best_feature = gain / spread, int(np.int64(chosen))
                                best_below, best_above = below, at
                            left_mass += weight[each]
                            below, below_level = at, level[chosen, at]

                if best_feature < 0:
                    for index in range(test_start, test_end):
                        for label in range(classes):
                            votes[forest, test[index], label] += total[label] / mass
                    continue
                low = values[best_feature, row_at[best_feature, best_below]]
                high = values[best_feature, row_at[best_feature, best_above]]
                limit = low / 2 + high / 2
                limit = limit if low <= limit < high else low  # neighbouring floats have no middle
                middle = _partition(train, start, end, values, best_feature, limit)
                test_middle = _partition(test, test_start, test_end, values, best_feature, limit)
                pending[depth, 1], pending[depth, 3] = middle, test_middle
                pending[depth + 1, 0], pending[depth + 1, 1] = middle, end
                pending[depth + 1, 2], pending[depth + 1, 3] = test_middle, test_end
                used[splits] = best_feature
                depth, splits = depth + 2, splits + 1

            for index in range(splits):
                usage[forest, used[index]] += 1 / splits
