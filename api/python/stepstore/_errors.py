"""The exceptions of PEP 249, and which of them each of the library's codes becomes."""
import sys
import warnings


class Warning(UserWarning):
    """The base of this package's warnings."""


class Notice(Warning):
    """What calls for attention in an answer or a change, such as that a conflict touches it."""


def warn(text: str, category: type[Warning]) -> None:
    """At the line that called this package, and each time: warnings.warn would show a text only once."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in (__package__, "weakref"):
        frame = frame.f_back
    warnings.warn_explicit(text, category, frame.f_code.co_filename, frame.f_lineno,
                           frame.f_globals.get("__name__"))


class Error(Exception):
    """`code` is a word such as "rule", and `span` is where in the statement's text, as text[begin:end]."""

    def __init__(self, reason: str, code: str = "invalid", hint: str = "",
                 span: tuple[int, int] | None = None):
        super().__init__(reason)
        self.reason = reason
        self.code = code
        self.hint = hint
        self.span = span

    def __str__(self) -> str:
        return f"{self.reason}\nhint: {self.hint}" if self.hint else self.reason


class InterfaceError(Error):
    """A connection or a cursor was used after it was closed, or has no rows to give."""


class DatabaseError(Error):
    """The base of all that the library reports."""


class DataError(DatabaseError):
    """A value or a file makes no sense, or is past a limit."""


class OperationalError(DatabaseError):
    """The system refused, the store is busy or read-only, or the statement was cancelled."""


class IntegrityError(DatabaseError):
    """The change would break a rule of the model."""


class InternalError(DatabaseError):
    """A fault of the library."""


class ProgrammingError(DatabaseError):
    """The text is no statement, a word or name is unknown, or the parameters cannot be bound."""


class NotSupportedError(DatabaseError):
    """PEP 249 asks for this class. Nothing raises it."""


# By the number that stepstore.h gives each.
CODES: dict[int, tuple[str, type[DatabaseError]]] = {
    1: ("syntax", ProgrammingError),
    2: ("name", ProgrammingError),
    3: ("invalid", DataError),
    4: ("rule", IntegrityError),
    5: ("format", DataError),
    6: ("limit", DataError),
    7: ("io", OperationalError),
    8: ("busy", OperationalError),
    9: ("denied", OperationalError),
    10: ("cancelled", OperationalError),
    11: ("internal", InternalError),
}
