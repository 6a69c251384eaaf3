"""The connection and the cursor of PEP 249."""
import itertools
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from ._errors import InterfaceError, Notice, ProgrammingError, warn
from ._store import Answer, Store
from ._values import encoded

Row = tuple[Any, ...]
Access = Literal["read_write", "read_only", "questions_only"]
_ACCESS_MODES = ["read_write", "read_only", "questions_only"]  # in the order of stepstore.h's numbers


class Column(NamedTuple):
    """An item of `Cursor.description`. The type code is any, boolean, integer, real, text or instant."""
    name: str
    type_code: str
    display_size: None = None
    internal_size: None = None
    precision: None = None
    scale: None = None
    null_ok: None = None


class Cursor:
    """Holds all rows of its last statement.

    `units` has the unit of each column, such as "km", or "". `confirmation` says what a change did, such as
    "merged 3 changes", unless a notice has said it.
    """

    confirmation: str
    rowcount: int
    description: tuple[Column, ...] | None
    units: tuple[str, ...]

    def __init__(self, connection: "Connection"):
        self.connection = connection
        self.arraysize = 1
        self._closed = False
        self._hold(Answer())

    def execute(self, text: str, parameters: Iterable[object] | None = None) -> "Cursor":
        """Run the statements of `text`, with one parameter for each `?`, and hold the answer of the last."""
        self._require_open()
        self._hold(Answer())
        if isinstance(parameters, (str, bytes, Mapping, set, frozenset)):
            raise ProgrammingError("parameters are a sequence, with one value for each question mark")
        values = [] if parameters is None else list(parameters)
        notices: list[str] = []
        try:
            self._hold(self.connection._store.execute(text, values, notices))
        finally:
            for notice in notices:
                warn(notice, Notice)
        return self

    def executemany(self, text: str, each_parameters: Iterable[Iterable[object]]) -> "Cursor":
        self._require_open()
        for parameters in each_parameters:
            self.execute(text, parameters)
        self._hold(Answer())
        return self

    def fetchone(self) -> Row | None:
        return next(self._unread(), None)

    def fetchmany(self, size: int | None = None) -> list[Row]:
        return list(itertools.islice(self._unread(), self.arraysize if size is None else size))

    def fetchall(self) -> list[Row]:
        return list(self._unread())

    def setinputsizes(self, sizes: object) -> None:
        """Does nothing, as PEP 249 allows."""

    def setoutputsize(self, size: int, column: int | None = None) -> None:
        """Does nothing, as PEP 249 allows."""

    def close(self) -> None:
        self._closed = True
        self._hold(Answer())

    def __iter__(self) -> "Cursor":
        return self

    def __next__(self) -> Row:
        return next(self._unread())

    def __enter__(self) -> "Cursor":
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def _hold(self, answer: Answer) -> None:
        self.description = tuple(map(Column, answer.names, answer.type_codes)) or None
        self.confirmation = answer.confirmation
        self.units = tuple(answer.units)
        self.rowcount = len(answer.rows) if self.description else -1
        self._rows = iter(answer.rows)

    def _require_open(self) -> None:
        if self._closed:
            raise InterfaceError("the cursor is closed")
        self.connection._store.require_open()

    def _unread(self) -> Iterator[Row]:
        self._require_open()
        if self.description is None:
            raise InterfaceError("there are no rows to fetch, since the last statement was no question")
        return self._rows


class Connection:
    """As a context manager it commits, or rolls back after an exception, and then closes."""

    def __init__(self, store: Store):
        self._store = store

    @property
    def in_transaction(self) -> bool:
        return self._store.in_transaction()

    def cursor(self) -> Cursor:
        self._store.require_open()
        return Cursor(self)

    def execute(self, text: str, parameters: Iterable[object] | None = None) -> Cursor:
        return self.cursor().execute(text, parameters)

    def executemany(self, text: str, each_parameters: Iterable[Iterable[object]]) -> Cursor:
        return self.cursor().executemany(text, each_parameters)

    def commit(self) -> None:
        if self.in_transaction:
            self.execute("commit")

    def rollback(self) -> None:
        if self.in_transaction:
            self.execute("rollback")

    def cancel(self) -> None:
        """Make the statement that another thread is running fail with the code "cancelled"."""
        self._store.cancel()

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> "Connection":
        return self

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        if self._store.is_open():
            try:
                if failure:
                    self.rollback()
                else:
                    self.commit()
            finally:
                self.close()


def _milliseconds(seconds: float) -> int:
    if seconds < 0:
        raise ProgrammingError("a time to wait may not be negative")
    return math.ceil(min(seconds * 1000, 2**32 - 1))


def connect(path: str | os.PathLike[str], *, access: Access = "read_write", author: str = "",
            autocommit: bool = False, wait: float = 5, time_limit: float = 0) -> Connection:
    """Open a store. A missing file is created by the first change that is committed.

    Unless `autocommit` is set, changes gather in a group until `commit`. `wait` is how many seconds to wait
    for another process, and `time_limit` how many a statement may take, with 0 for no limit.
    """
    if access not in _ACCESS_MODES:
        raise ProgrammingError(f"access is one of {', '.join(_ACCESS_MODES)}, and not {access!r}")
    return Connection(Store(encoded(os.fsdecode(path)), _ACCESS_MODES.index(access), encoded(author),
                            autocommit, _milliseconds(wait), _milliseconds(time_limit)))
