"""What an input may hold."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Excel keeps 15 digits, and no real input comes near this. It also keeps products finite.
LARGEST_NUMBER = 1e15


@dataclass(frozen=True)
class Range:
    """Valid numbers. `above` excludes `low` itself.

    `counted` marks counts of things and other large amounts, where "1,200" cannot mean 1.2.
    """

    low: float = -LARGEST_NUMBER
    high: float = LARGEST_NUMBER
    above: bool = False
    whole: bool = False
    counted: bool = False

    def holds(self, numbers: float | NDArray[np.float64]) -> Any:
        """Whether each number is valid. NaN is not."""
        inside = (numbers > self.low if self.above else numbers >= self.low) & (
            numbers <= self.high
        )
        return inside & (numbers == np.floor(numbers)) if self.whole else inside

    def __str__(self) -> str:
        noun = "a whole number" if self.whole else "a number"
        has_low, has_high = self.low > -LARGEST_NUMBER, self.high < LARGEST_NUMBER
        if has_low and has_high:
            if self.above:
                return f"{noun} above {self.low:g} and at most {self.high:g}"
            return f"{noun} from {self.low:g} to {self.high:g}"
        if has_low:
            return f"{noun} above {self.low:g}" if self.above else f"{noun}, {self.low:g} or more"
        return f"{noun}, at most {self.high:g}" if has_high else noun


@dataclass(frozen=True)
class Text:
    """Free text, such as a name. Formulas can only ask whether it is blank."""


TEXT = Text()
ANY = Range()
NON_NEGATIVE = Range(0)
POSITIVE = Range(0, above=True)
COUNT = Range(0, counted=True)
POSITIVE_COUNT = Range(0, above=True, counted=True)
FRACTION = Range(0, 1)
GROWTH = Range(-0.5, 0.5)


def is_fraction(unit: str) -> bool:
    """Units that start with "fraction" are shown as percentages, and accept "85%" for 0.85."""
    return unit.startswith("fraction")


def shown_amount(number: float, unit: str = "") -> str:
    """A number as a planner writes it, with its unit: "62,000,000 riders/day" or "64%"."""
    if unit == "calendar year":
        return f"{number:g}"
    if is_fraction(unit):
        return f"{shown_amount(number * 100)}%{unit.removeprefix('fraction')}"
    if abs(number) >= 1000:
        digits = f"{number:,.0f}"
    else:
        digits = np.format_float_positional(number + 0.0, 4, False, False, "-")
    return digits if unit in ("", "ratio", "money") else f"{digits} {unit}"


def with_measure(unit: str, measure: str) -> str:
    """The unit with a fuel's measure for "unit", as in km/l. As it is if there is no measure."""
    return re.sub(r"\bunits?\b", measure, unit) if measure else unit


def shown_unit(unit: str) -> str:
    """Fractions are shown as percentages, so that is the unit a reader sees."""
    return "%" + unit.removeprefix("fraction") if is_fraction(unit) else unit
