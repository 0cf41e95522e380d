"""What a comparison reports, in the terms of myopic-mces."""

from enum import IntEnum

# The lower, upper and neighbourhood bounds in half bonds, the seconds, and the mapping if it was asked for.
Answer = tuple[int, int, int, float, list[tuple[int, int]] | None]


class Mode(IntEnum):
    """What a reported distance means. The numbers are those of myopic-mces."""

    EXACT = 1
    """It is the distance."""
    ABOVE_THRESHOLD = 2
    """It is the threshold, and the distance is larger."""
    FAILED = 3
    """It is -1, since a molecule could not be read. Only the command reports this."""
    BOUND = 4
    """It is the neighbourhood bound, which is above the threshold."""
    UNPROVED_MAPPING = 5
    """The pair was not settled. It is the cost of the best mapping, so the distance is no larger."""
    UNPROVED_BOUND = 6
    """The pair was not settled, and no mapping within the threshold is known. The distance is no smaller."""


def report(answer: Answer, threshold: float | None, filter_only: bool = False) -> tuple[float, Mode]:
    lower, upper, bound = answer[0] / 2, answer[1] / 2, answer[2] / 2
    if threshold is not None and bound > threshold:
        return bound, Mode.BOUND
    if threshold is not None and not filter_only:
        if lower > threshold:
            return threshold, Mode.ABOVE_THRESHOLD
        if upper > threshold:
            return lower, Mode.UNPROVED_BOUND
    return upper, Mode.EXACT if lower == upper else Mode.UNPROVED_MAPPING
