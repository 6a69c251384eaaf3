"""Python's values as parameters, and cells as Python's values."""
import ctypes
import math
import os
from collections.abc import Callable, Iterable, Iterator, Set, ValuesView
from contextlib import contextmanager
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from typing import Any

from ._errors import DataError, ProgrammingError
from ._library import c, decoded

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_MILLISECOND = timedelta(milliseconds=1)


def encoded(text: str) -> bytes:
    """The C API would take a NUL for the end."""
    if "\0" in text:
        raise DataError("text may not hold a NUL")
    try:
        return text.encode("utf8")
    except UnicodeEncodeError:
        raise DataError("text may not hold a lone surrogate") from None


def _plain(value: Any) -> Any:
    """Python's own value for one of NumPy or pandas, which say "missing" with NaN, NaT or NA."""
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if str(getattr(value, "dtype", "")).startswith("timedelta64"):  # which tolist would make a bare number
        raise ProgrammingError("a timedelta64 cannot be a parameter")
    if type(value).__module__ == "numpy" and value.dtype.kind == "M":  # likewise
        raise DataError("a datetime64 has no time zone", hint='pass pandas.Timestamp(value, tz="UTC")')
    if hasattr(value, "tolist"):
        value = value.tolist()
    return None if isinstance(value, (float, Decimal)) and math.isnan(value) else value


def _add(parameters: int, value: Any, in_list: bool) -> None:
    value = _plain(value)
    if value is None:
        c.stepstore_parameters_add_null(parameters)
    elif isinstance(value, bool):
        c.stepstore_parameters_add_boolean(parameters, value)
    elif isinstance(value, int):
        if not -2**63 <= value < 2**63:
            raise DataError(f"{value} does not fit in 64 bits")
        c.stepstore_parameters_add_integer(parameters, value)
    elif isinstance(value, (float, Decimal)):
        c.stepstore_parameters_add_real(parameters, float(value))
    elif isinstance(value, str):
        c.stepstore_parameters_add_text(parameters, encoded(value))
    elif isinstance(value, os.PathLike):
        c.stepstore_parameters_add_text(parameters, encoded(os.fsdecode(value)))
    elif isinstance(value, datetime):
        if value.utcoffset() is None:
            raise DataError(f"{value} has no time zone", hint="give it one, as in tzinfo=timezone.utc")
        c.stepstore_parameters_add_instant(parameters, (value - _EPOCH) // _MILLISECOND)
    elif isinstance(value, date):  # as text it is the whole day, as it would be in the statement
        c.stepstore_parameters_add_text(parameters, encoded(value.isoformat()))
    elif isinstance(value, (list, tuple, range, Set, ValuesView)) and not in_list:
        with bound(value, in_list=True) as items:
            c.stepstore_parameters_add_list(parameters, items)
    else:
        place = "in a list" if in_list else "a parameter"
        raise ProgrammingError(f"a {type(value).__name__} cannot be {place}")


@contextmanager
def bound(values: Iterable[object], in_list: bool = False) -> Iterator[int]:
    """A stepstore_parameters with these values."""
    parameters = c.stepstore_parameters_new()
    if not parameters:
        raise MemoryError
    try:
        for value in values:
            _add(parameters, value, in_list)
        yield parameters
    finally:
        c.stepstore_parameters_free(parameters)


def _instant(cell: int) -> datetime:
    try:
        return _EPOCH + _MILLISECOND * int(c.stepstore_value_instant(cell))
    except OverflowError:
        raise DataError("the answer has a time outside the years 1 to 9999, which datetime holds") from None


def _text(cell: int) -> str:
    return decoded(ctypes.string_at(c.stepstore_value_text(cell), c.stepstore_value_length(cell)))


def _list(cell: int) -> list[Any]:
    return [value_of(c.stepstore_value_item(cell, i)) for i in range(c.stepstore_value_length(cell))]


# In the order of stepstore.h's numbers.
TYPE_CODES = ["any", "boolean", "integer", "real", "text", "instant"]
_READERS: list[Callable[[int], Any]] = [
    lambda cell: None, c.stepstore_value_boolean, c.stepstore_value_integer, c.stepstore_value_real, _text,
    _instant, _list,
]


def value_of(cell: int) -> Any:
    return _READERS[c.stepstore_value_type(cell)](cell)
