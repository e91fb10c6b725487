"""Numbers and counts in words."""

from __future__ import annotations

_LONGEST = 60  # digits; a longer number is rounded
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def exact(number: int) -> str:
    """In decimal, however long: `str` refuses more than 4,300 digits."""
    return _decimal(number, "") if is_long(number) else str(number)


def _decimal(number: int, spelling: str) -> str:
    from decimal import Decimal

    return format(Decimal(number), spelling)


def is_long(number: int) -> bool:
    return bool(number >= 10**_LONGEST)


def rounded(number: int) -> str:
    """Exact while it is short enough to read."""
    return f"about {_decimal(number, '.2e')}".replace("e+", " × 10^") if is_long(number) else f"{number:,}"


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{rounded(number)} {noun if number == 1 else plural or noun + 's'}"


def spelt(number: int) -> str:
    return _SMALL_NUMBERS[number] if number < len(_SMALL_NUMBERS) else f"{number:,}"
