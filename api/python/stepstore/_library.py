"""The functions of stepstore.h that this package calls, in the library that it holds."""
import ctypes
import os
from collections.abc import Callable
from ctypes import c_bool, c_char_p, c_double, c_int32, c_int64, c_size_t, c_uint32, c_void_p
from pathlib import Path
from typing import Any

from ._errors import CODES, DatabaseError, ProgrammingError

NoticeCallback = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)

# The result, and then the arguments. A handle, or a place to write to, is a c_void_p.
_SIGNATURES: dict[str, list[Any]] = {
    "version": [c_char_p],
    "error_code": [c_int32, c_void_p],
    "error_reason": [c_char_p, c_void_p],
    "error_hint": [c_char_p, c_void_p],
    "error_span": [c_bool, c_void_p, c_void_p, c_void_p],
    "error_free": [None, c_void_p],
    "options_new": [c_void_p, c_int32],
    "options_author": [None, c_void_p, c_char_p],
    "options_wait": [None, c_void_p, c_uint32],
    "options_time_limit": [None, c_void_p, c_uint32],
    "options_on_notice": [None, c_void_p, NoticeCallback, c_void_p],
    "options_free": [None, c_void_p],
    "open": [c_void_p, c_char_p, c_void_p, c_void_p],
    "close": [None, c_void_p],
    "in_transaction": [c_bool, c_void_p],
    "set_autocommit": [None, c_void_p, c_bool],
    "set_quiet": [None, c_void_p, c_bool],
    "cancel": [None, c_void_p],
    "parameters_new": [c_void_p],
    "parameters_add_null": [None, c_void_p],
    "parameters_add_boolean": [None, c_void_p, c_bool],
    "parameters_add_integer": [None, c_void_p, c_int64],
    "parameters_add_real": [None, c_void_p, c_double],
    "parameters_add_text": [None, c_void_p, c_char_p],
    "parameters_add_instant": [None, c_void_p, c_int64],
    "parameters_add_list": [None, c_void_p, c_void_p],
    "parameters_free": [None, c_void_p],
    "execute": [c_void_p, c_void_p, c_char_p, c_void_p, c_void_p],
    "result_confirmation": [c_char_p, c_void_p],
    "result_column_count": [c_size_t, c_void_p],
    "result_column_name": [c_char_p, c_void_p, c_size_t],
    "result_column_type": [c_int32, c_void_p, c_size_t],
    "result_column_unit": [c_char_p, c_void_p, c_size_t],
    "result_next": [c_bool, c_void_p, c_void_p],
    "result_value": [c_void_p, c_void_p, c_size_t],
    "result_free": [None, c_void_p],
    "value_type": [c_int32, c_void_p],
    "value_boolean": [c_bool, c_void_p],
    "value_integer": [c_int64, c_void_p],
    "value_real": [c_double, c_void_p],
    "value_text": [c_void_p, c_void_p],
    "value_instant": [c_int64, c_void_p],
    "value_length": [c_size_t, c_void_p],
    "value_item": [c_void_p, c_void_p, c_size_t],
}

c = ctypes.CDLL(str(Path(__file__).with_name("libstepstore.dll" if os.name == "nt" else "libstepstore.so")))
for _name, (_result, *_arguments) in _SIGNATURES.items():
    _function = getattr(c, "stepstore_" + _name)
    _function.restype, _function.argtypes = _result, _arguments


def decoded(utf8: bytes) -> str:
    return utf8.decode("utf8", "replace")


VERSION = decoded(c.stepstore_version())


def checked(function: Callable[..., Any], *arguments: object, text: bytes = b"") -> Any:
    """Call a function that takes `error` last, and raise that. Its span counts characters of `text`."""
    error = c_void_p()
    result = function(*arguments, ctypes.byref(error))
    if not error:
        return result
    try:
        begin, end = c_size_t(), c_size_t()
        placed = c.stepstore_error_span(error, ctypes.byref(begin), ctypes.byref(end))
        span = len(decoded(text[:begin.value])), len(decoded(text[:end.value]))
        code, kind = CODES.get(c.stepstore_error_code(error), ("internal", DatabaseError))
        if code == "invalid" and not placed and function is c.stepstore_execute:
            kind = ProgrammingError  # the fault is in no statement, but in the number of parameters
        raise kind(decoded(c.stepstore_error_reason(error)), code, decoded(c.stepstore_error_hint(error)),
                   span if placed and text else None)
    finally:
        c.stepstore_error_free(error)
