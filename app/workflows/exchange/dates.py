"""Dates of birth as people spell them. A spelling with two meanings keeps both."""

# untranslated: these are the words that files use

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta
from enum import StrEnum

_YOUNGEST_YEARS = 18  # a year of two digits is the one in which an adult was born
_MONTHS = (  # English, German, French and Spanish; the first three letters or more are enough
    "january januar janvier enero",
    "february februar fevrier febrero",
    "march marz maerz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_TIME = re.compile(r"[t ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d:?\d\d)?$")
_FILLERS = re.compile(r"st|nd|rd|th|er|of|the|de|(mon|tue|wed|thu|fri|sat|sun)([a-z]*day|r?s?)")


class Order(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"
    YEAR_FIRST = "year-first"
    EXCEL = "excel"  # a count of days, which a cell shows once it has lost its format
    EXCEL_1904 = "excel-1904"  # as older workbooks from a Mac count them


Readings = dict[Order, date]

_EXCEL_EPOCHS = {Order.EXCEL: date(1899, 12, 30), Order.EXCEL_1904: date(1904, 1, 1)}
_PLACES = {Order.DAY_FIRST: (2, 1, 0), Order.MONTH_FIRST: (2, 0, 1), Order.YEAR_FIRST: (0, 1, 2)}


def readings_of(text: str) -> Readings:
    """The date under each order that gives one. A plain spelling gives the same under all."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    text = _TIME.sub("", "".join(c for c in letters if not unicodedata.combining(c)).strip())
    if re.fullmatch(r"[0-9]{3,5}(\.0)?", text):
        days = int(float(text))
        is_a_year = 1900 <= days <= date.today().year
        return {} if is_a_year else {k: day + timedelta(days) for k, day in _EXCEL_EPOCHS.items()}
    numbers = re.findall(r"[0-9]+", text)
    words = [word for word in re.findall(r"[a-z]+", text) if not _FILLERS.fullmatch(word)]
    if len(words) == 1 and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _under_all(_date(year, _month(words[0]), day))
    if words:
        return {}
    if re.fullmatch(r"[0-9]{8}", text):
        if day_ := _date(text[:4], text[4:6], text[6:]):
            return _under_all(day_)
        numbers = [text[:2], text[2:4], text[4:]]
    if len(numbers) != 3:
        return {}
    if len(numbers[0]) == 4 or "年" in text:
        return _under_all(_date(*numbers))
    dates = {order: _date(*(numbers[k] for k in places)) for order, places in _PLACES.items()}
    return {order: day for order, day in dates.items() if day}


def orders_that_fit(column: Iterable[Readings]) -> list[Order]:
    """Those under which every date of a column can be read; none where spellings are mixed."""
    readable = [readings for readings in column if readings]
    return [order for order in Order if all(order in readings for readings in readable)]


def meanings(readings: Readings, orders: Iterable[Order]) -> set[date]:
    """What a cell may mean, given the orders that are still possible."""
    return {readings[order] for order in orders if order in readings} or set(readings.values())


def has_short_year(text: str) -> bool:
    return len(numbers := re.findall(r"[0-9]+", text)) > 1 and max(map(len, numbers)) <= 2


def _under_all(day: date | None) -> Readings:
    return dict.fromkeys(Order, day) if day else {}


def _month(word: str) -> str:
    fitting = [
        str(number)
        for number, names in enumerate(_MONTHS, 1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    ]
    return fitting[0] if len(fitting) == 1 else "0"


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or max(len(month), len(day)) > 2:
        return None
    latest = date.today().year - _YOUNGEST_YEARS
    full_year = latest - (latest - int(year)) % 100 if len(year) == 2 else int(year)
    try:
        return date(full_year, int(month), int(day)) if 1800 < full_year < 2100 else None
    except ValueError:
        return None
