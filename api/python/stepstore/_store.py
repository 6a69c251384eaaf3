"""An open store. Python sees Ctrl-C only on its main thread, and not while that is inside the library. So the
main thread hands each statement to another, waits, and cancels the statement if it is interrupted."""
import threading
import weakref
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ._errors import InterfaceError, Warning, warn
from ._library import NoticeCallback, c, checked, decoded
from ._values import TYPE_CODES, bound, encoded, value_of

_POLL_SECONDS = 0.05
T = TypeVar("T")


@dataclass
class Answer:
    confirmation: str = ""
    names: list[str] = field(default_factory=list)
    type_codes: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: list[tuple[Any, ...]] = field(default_factory=list)


def _read(result: int, text: bytes) -> Answer:
    columns = range(c.stepstore_result_column_count(result))
    answer = Answer(decoded(c.stepstore_result_confirmation(result)),
                    [decoded(c.stepstore_result_column_name(result, i)) for i in columns],
                    [TYPE_CODES[c.stepstore_result_column_type(result, i)] for i in columns],
                    [decoded(c.stepstore_result_column_unit(result, i)) for i in columns])
    while checked(c.stepstore_result_next, result, text=text):
        answer.rows.append(tuple([value_of(c.stepstore_result_value(result, i)) for i in columns]))
    return answer


def _interruptibly(work: Callable[[], T], cancel: Callable[[], None]) -> T:
    if threading.current_thread() is not threading.main_thread():
        return work()
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            if outcome.set_running_or_notify_cancel():
                outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=run, name="stepstore").start()
        while not wait([outcome], _POLL_SECONDS).done:  # on Windows an endless wait would miss Ctrl-C
            pass
    finally:
        # Again and again, since a statement forgets a cancellation that came before it.
        while not outcome.cancel() and not outcome.done():
            cancel()
            wait([outcome], _POLL_SECONDS)
    return outcome.result()


def _close(handle: int, turn: threading.Lock, closing: threading.RLock) -> None:
    """By `Store.close`, or else when the store is garbage or the program ends."""
    with turn, closing:
        grouped = c.stepstore_in_transaction(handle)
        c.stepstore_close(handle)
    if grouped:
        warn("the connection was closed without commit, so its changes were rolled back", Warning)


class Store:
    """Any thread may call any method. Only `cancel` does not wait its turn."""

    def __init__(self, path: bytes, access: int, author: bytes, autocommit: bool, wait_ms: int,
                 time_limit_ms: int):
        notices: list[str] = []
        self._notices = notices
        self._on_notice = NoticeCallback(lambda _, text: notices.append(decoded(text)))
        self._turn = threading.Lock()
        self._closing = threading.RLock()  # keeps `cancel` from a handle that is being freed
        options = c.stepstore_options_new(access)
        try:
            c.stepstore_options_author(options, author)
            c.stepstore_options_wait(options, wait_ms)
            c.stepstore_options_time_limit(options, time_limit_ms)
            c.stepstore_options_on_notice(options, self._on_notice, None)
            self._handle = checked(c.stepstore_open, path, options)
        finally:
            c.stepstore_options_free(options)
        c.stepstore_set_autocommit(self._handle, autocommit)
        c.stepstore_set_quiet(self._handle, True)
        self._free = weakref.finalize(self, _close, self._handle, self._turn, self._closing)

    def is_open(self) -> bool:
        return self._free.alive

    def require_open(self) -> None:
        if not self._free.alive:
            raise InterfaceError("the connection is closed")

    def execute(self, text: str, values: Iterable[object], notices: list[str]) -> Answer:
        """Reads all rows, so that no lock stays. `notices` is filled even if the statement fails."""
        utf8 = encoded(text)

        def work() -> Answer:
            with self._turn, bound(values) as parameters:
                self.require_open()
                result = None
                try:
                    result = checked(c.stepstore_execute, self._handle, utf8, parameters, text=utf8)
                    return _read(result, utf8)
                finally:
                    c.stepstore_result_free(result)
                    notices.extend(self._notices)
                    self._notices.clear()

        return _interruptibly(work, self.cancel)

    def in_transaction(self) -> bool:
        with self._turn:
            self.require_open()
            return bool(c.stepstore_in_transaction(self._handle))

    def cancel(self) -> None:
        with self._closing:
            if self._free.alive:
                c.stepstore_cancel(self._handle)

    def close(self) -> None:
        self._free()
