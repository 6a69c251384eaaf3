"""DB-API 2.0 (PEP 249) for stepstore, on its C API.

_library declares the C functions, _values converts what goes in and out, and _store runs a statement so that
Ctrl-C can stop it. The connection and the cursor are plain Python above those.
"""
from ._connection import Column, Connection, Cursor, connect
from ._errors import (DatabaseError, DataError, Error, IntegrityError, InterfaceError, InternalError, Notice,
                      NotSupportedError, OperationalError, ProgrammingError, Warning)
from ._library import VERSION as __version__
from ._types import (BINARY, DATETIME, NUMBER, ROWID, STRING, Binary, Date, DateFromTicks, Time,
                     TimeFromTicks, Timestamp, TimestampFromTicks)

apilevel = "2.0"
threadsafety = 2  # threads may share a connection, and take turns on it
paramstyle = "qmark"

__all__ = [
    "BINARY", "Binary", "Column", "Connection", "Cursor", "DATETIME", "DataError", "DatabaseError", "Date",
    "DateFromTicks", "Error", "IntegrityError", "InterfaceError", "InternalError", "NUMBER",
    "NotSupportedError", "Notice", "OperationalError", "ProgrammingError", "ROWID", "STRING", "Time",
    "TimeFromTicks", "Timestamp", "TimestampFromTicks", "Warning", "__version__", "apilevel", "connect",
    "paramstyle", "threadsafety",
]

# Tracebacks and pickles then name each class as a user does.
for _name in __all__:
    if getattr(globals()[_name], "__module__", "").startswith(f"{__name__}._"):
        globals()[_name].__module__ = __name__
