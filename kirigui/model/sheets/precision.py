"""What the digits of coordinates tell of their precision."""

from decimal import Decimal

import numpy as np

from kirigui.model.arrays import Floats

MOST_DECIMALS = 30
FEWEST_SIGNIFICANT = 4  # no program writes fewer, so shorter numbers are just round ones


def _written(values: Floats) -> list[Decimal]:
    return [Decimal(repr(value)).normalize() for value in np.unique(values).tolist()]


def decimals(values: Floats) -> int:
    """The most digits after the point that any of them is written with."""
    most = max(-int(number.as_tuple().exponent) for number in _written(values))
    return min(max(most, 0), MOST_DECIMALS)


def last_digit(values: Floats) -> float:
    """Its worth in the largest values, since some programs fix the number of significant digits."""
    sizes = np.abs(values)
    large = sizes[sizes >= sizes.max() / 4]
    worth = 10.0 ** -decimals(large)
    written = _written(large)
    top_decade = [number for number in written if number.adjusted() == written[-1].adjusted()]
    significant = _most_digits(top_decade)
    if significant < max(_most_digits(written), FEWEST_SIGNIFICANT):
        return worth
    return max(worth, min(10.0 ** (written[-1].adjusted() + 1 - significant), 1.0))


def _most_digits(numbers: list[Decimal]) -> int:
    return max(len(number.as_tuple().digits) for number in numbers)
