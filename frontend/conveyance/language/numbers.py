"""Numbers in digits or words, and spans of time."""

from collections.abc import Sequence
from datetime import date

from .words import Mistake, Words, span_of, spelt

# Time is counted in ticks, of which a day (1/365 of a year) and a month (1/12) are whole numbers.
YEAR, MONTH, DAY = 4380, 365, 12
_UNITS = {"year": YEAR, "month": MONTH, "week": 7 * DAY, "day": DAY}

_SMALL = """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
    seventeen eighteen nineteen""".split()
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split()
_VALUES = {word: value for value, word in enumerate(_SMALL)} | {word: 20 + 10 * n for n, word in enumerate(_TENS)}
_MONTHS = "january february march april may june july august september october november december".split()

_BELOW_100 = f"(?:(?:{'|'.join(_TENS)})(?:[- ](?:{'|'.join(_SMALL[1:10])}))? |(?:{'|'.join(_SMALL)}) )"
_BELOW_1000 = f"(?:(?:[aA] |{_BELOW_100})hundred (?:(?:and )?{_BELOW_100})?|{_BELOW_100})"
NUMBER_PATTERN = f"(?:[0-9][0-9,]{{0,10}} |(?:[aA] |{_BELOW_1000})thousand {_BELOW_1000}?|{_BELOW_1000}|[aA] )"


def read_number(words: Sequence[str]) -> int:
    """Words that match NUMBER_PATTERN."""
    total = group = 0
    for word in " ".join(words).lower().replace("-", " ").replace(" and ", " ").split():
        if word == "thousand":
            total, group = group * 1000, 0
        elif word == "hundred":
            group *= 100
        else:
            group += int(word.replace(",", "")) if word[0].isdigit() else _VALUES.get(word, 1)
    return total + group


def read_span(words: Words) -> int:
    """The ticks in words that start with a number and its unit."""
    folded = [word.folded for word in words]
    unit = next(index for index, word in enumerate(folded) if word.removesuffix("s") in _UNITS)
    return read_number(folded[:unit]) * _UNITS[folded[unit].removesuffix("s")]


def read_dates(words: Words) -> int:
    """The ticks in `from MONTH DAY YEAR until MONTH DAY YEAR`. Whole years count as years, leap days or not."""
    try:
        first, last = (
            date(int(year.text), _MONTHS.index(month.folded) + 1, int(day.text))
            for month, day, year in (words[1:4], words[5:8])
        )
    except (ValueError, OverflowError):
        message = f"`{spelt(words)}` does not name two real dates"
        raise Mistake(message, span_of(words), "write a date as `March 1, 2031`", "bad-literal") from None
    if last <= first:
        raise Mistake("this term ends before it starts", span_of(words), code="bad-literal")
    years = last.year - first.year - ((last.month, last.day) < (first.month, first.day))
    anniversary = date(first.year + years, first.month, min(first.day, 28 if first.month == 2 else 31))
    return years * YEAR + (last - anniversary).days * DAY


def described(ticks: int) -> str:
    unit, length = next((unit, length) for unit, length in _UNITS.items() if ticks % length == 0 or unit == "day")
    return f"{ticks // length} {unit}{'' if ticks == length else 's'}"
