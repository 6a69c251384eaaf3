"""The constructors and type objects of PEP 249. A store has no use for a bare time of day, or for bytes."""
import datetime

Date = datetime.date
Time = datetime.time
Binary = bytes


def Timestamp(year: int, month: int, day: int, hour: int, minute: int, second: int) -> datetime.datetime:
    """In UTC, like a time without an offset in a statement."""
    return datetime.datetime(year, month, day, hour, minute, second, tzinfo=datetime.timezone.utc)


def TimestampFromTicks(ticks: float) -> datetime.datetime:
    return datetime.datetime.fromtimestamp(ticks, datetime.timezone.utc)


def DateFromTicks(ticks: float) -> datetime.date:
    return TimestampFromTicks(ticks).date()


def TimeFromTicks(ticks: float) -> datetime.time:
    return TimestampFromTicks(ticks).timetz()


class TypeObject:
    """Equal to each of the type codes that it stands for."""

    def __init__(self, *codes: str):
        self._codes = codes

    def __eq__(self, other: object) -> bool:
        return other is self or other in self._codes

    def __hash__(self) -> int:
        return hash(self._codes)


STRING = TypeObject("text")
NUMBER = TypeObject("boolean", "integer", "real")
DATETIME = TypeObject("instant")
BINARY = TypeObject()
ROWID = TypeObject()
