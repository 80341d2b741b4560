"""Which points no other point beats. All scores are to be made small, and points compete only within their group."""

import numpy as np


def sieve(groups: np.ndarray, count: int, scores: list[np.ndarray]) -> np.ndarray:
    """The indices of the points that may be on the front: a quick pass that loses none that is.

    All scores but the last are put in bins. A point is beaten if one in lower bins has a last score as small.
    """
    *binned, last = scores
    bins = int((len(last) / (16 * count)) ** (1 / len(binned)))
    if bins < 2:
        return np.arange(len(last))
    places = groups
    for score in binned:
        low, high = float(score.min()), float(score.max())
        scale = (bins - 1) / (high - low) if 1e-290 < high - low < np.inf else 0.0
        places = places * (bins + 1) + ((score - low) * scale if scale else np.zeros(len(last))).astype(np.intp)
    least = np.full((count, *[bins + 1] * len(binned)), np.inf)
    # Each point is entered one bin higher in every score, where it can only meet points that are worse in all.
    np.minimum.at(least.ravel()[sum((bins + 1) ** k for k in range(len(binned))) :], places, last)
    for axis in range(1, least.ndim):
        np.minimum.accumulate(least, axis=axis, out=least)
    return np.flatnonzero(last < least.take(places))


def on_front(groups: np.ndarray, scores: list[np.ndarray]) -> np.ndarray:
    """For points sorted by group and then by their two or three scores, which are on the front.

    A point is beaten if an earlier one of its group is as good in the scores after the first. So of equal points
    only the first stays.
    """
    size = len(groups)
    # Ranks that fall from group to group, so that no point of an earlier group is as good.
    second = np.unique(scores[1], return_inverse=True)[1] - groups * size
    if len(scores) == 2:
        return np.append(True, second[1:] < np.minimum.accumulate(second)[:-1])[:size]
    third = np.unique(scores[2], return_inverse=True)[1]
    front = np.ones(size, dtype=bool)
    # Halve the sequence again and again, keeping each block in the order of the second score. Any two points meet
    # once, the earlier in the first half of a block and the later in its second half.
    order = np.argsort(second, kind="stable")
    for level in reversed(range(max(size - 1, 0).bit_length())):
        blocks, later = order >> (level + 1), (order >> level) & 1 == 1
        rank = third[order] - blocks * (size + 1)
        least = np.minimum.accumulate(np.where(later, size - blocks * (size + 1), rank))
        front[order[later & (least <= rank)]] = False
        order = order[front[order]]
        order = order[np.argsort(order >> level, kind="stable")]
    return front
