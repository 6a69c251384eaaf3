"""Tests of the installed package. They run in a directory that holds the example fleet as fleet.db."""
import gc
import os
import shutil
import signal
import tempfile
import threading
import unittest
import warnings
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas  # type: ignore[import]

import stepstore


class StepstoreTest(unittest.TestCase):
    def setUp(self) -> None:
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.path = shutil.copy("fleet.db", self.directory / "ангар 🛩.db")
        self.store = self.connect()

    def connect(self, **options: Any) -> stepstore.Connection:
        store = stepstore.connect(self.path, **options)
        self.addCleanup(store.close)
        return store

    def column(self, text: str, *parameters: object) -> list[Any]:
        return [row[0] for row in self.store.execute(text, parameters)]

    def test_values_keep_their_types(self) -> None:
        cursor = self.store.execute("history slot JET-1/RIGHT select unit, from, to")
        self.assertEqual(cursor.fetchall(), [("E2", datetime(2019, 4, 1, tzinfo=timezone.utc), None)])
        assert cursor.description
        self.assertEqual([column.type_code for column in cursor.description],
                         [stepstore.STRING, stepstore.DATETIME, stepstore.DATETIME])
        self.assertEqual(self.column("locations where id = 'CPH' select latitude"), [55.6179])
        self.assertEqual(self.column("parts where id = 'E190' select slots"), [["LEFT", "RIGHT"]])

    def test_times_are_bound_with_their_zone(self) -> None:
        asked = "units in slot JET-1/LEFT at ? select id"
        swap = datetime(2022, 3, 10, 2, tzinfo=timezone(timedelta(hours=2)))
        self.assertEqual(self.column(asked, swap), ["E4"])
        self.assertEqual(self.column(asked, swap - timedelta(milliseconds=1)), ["E1"])
        self.assertEqual(self.column(asked, date(2020, 1, 1)), ["E1"])

    def test_a_list_is_one_parameter(self) -> None:
        for ids in (["E1", "E3", "none"], ("E1", "E3"), {"E1": 1, "E3": 3}.keys(),
                    pandas.Series(["E1", "E3"])):
            self.assertEqual(self.column("units where id in ? select id", ids), ["E1", "E3"])
        self.assertEqual(self.column("units where id in ? select id", []), [])

    def test_what_pandas_calls_missing_is_null(self) -> None:
        for number, missing in enumerate((float("nan"), Decimal("NaN"), pandas.NA, pandas.NaT)):
            self.store.execute("add part ? with name = ?", [f"P{number}", missing])
            self.assertEqual(self.column("part ? select name", f"P{number}"), [None])
        self.store.rollback()

    def test_what_would_arrive_changed_is_refused(self) -> None:
        day = pandas.Timestamp("2022-03-10")
        for value in ("E1\0x", "\ud83d", 2**63, datetime(2022, 3, 10), b"E1", [["E1"]], day,
                      day.to_datetime64(), (day - day).to_timedelta64()):
            with self.subTest(repr(value)), self.assertRaises(stepstore.DatabaseError):
                self.column("units where id = ?", value)
        self.assertRaises(stepstore.ProgrammingError, self.store.execute, "units where id = ?", "E")
        self.assertRaises(stepstore.ProgrammingError, self.store.execute, "units where id in ?", ["E1", "E2"])

    def test_an_error_has_a_code_a_hint_and_a_span_in_characters(self) -> None:
        text = 'units where name = "𐐀🛩" select nmae'
        with self.assertRaises(stepstore.ProgrammingError) as raised:
            self.store.execute(text)
        error = raised.exception
        assert error.span
        self.assertEqual((error.code, text[slice(*error.span)]), ("name", "nmae"))
        self.assertIn("name", error.hint)
        self.assertRaises(stepstore.IntegrityError, self.store.execute, "install E5 in JET-1/RIGHT")
        self.assertFalse(self.store.in_transaction)
        self.assertRaises(stepstore.OperationalError, self.connect(access="read_only").execute, "add part P")

    def test_changes_wait_for_commit(self) -> None:
        other = self.connect()
        added = 'parts where id like "𐐨%" select id'
        self.store.executemany("add part ?", [["𐐀1"], ["𐐀2"]])
        self.store.rollback()
        self.store.execute("add part ?", ["𐐀3"])
        self.assertEqual(other.execute(added).fetchall(), [])
        self.store.commit()
        self.connect(autocommit=True).execute("add part ?", ["𐐀4"])
        with self.connect() as store:
            store.execute("add part ?", ["𐐀5"])
        with self.assertRaises(KeyError), self.connect() as store:
            store.execute("add part ?", ["𐐀6"])
            raise KeyError
        self.assertEqual(other.execute(added).fetchall(), [("𐐀3",), ("𐐀4",), ("𐐀5",)])

    def test_changes_are_not_lost_in_silence(self) -> None:
        with self.assertWarnsRegex(stepstore.Warning, "rolled back"):
            stepstore.connect(self.path).execute("add part P")
            gc.collect()

    def test_a_notice_is_a_warning_each_time(self) -> None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default")
            for _ in range(2):
                self.store.execute("units where name != 'x'")
        self.assertEqual([(found.category, found.filename) for found in caught],
                         [(stepstore.Notice, __file__)] * 2)

    def test_what_a_statement_did_is_no_warning(self) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            cursor = self.store.execute("merge ?", [Path("fleet.db")])
            self.assertEqual(cursor.confirmation, "merged 0 changes")
            cursor = self.store.execute("update engines with name = 'engine'")
            self.assertEqual(cursor.confirmation, "updated 5 units")
            self.store.commit()

    def test_rows_are_fetched_in_any_steps_until_it_is_closed(self) -> None:
        cursor = self.store.execute("engines select id")
        self.assertEqual((cursor.rowcount, cursor.fetchone(), cursor.fetchmany(3)),
                         (5, ("E1",), [("E2",), ("E3",), ("E4",)]))
        self.assertEqual((list(cursor), cursor.fetchone()), ([("E5",)], None))
        self.assertRaises(stepstore.InterfaceError, self.store.cursor().fetchall)
        self.store.close()
        self.assertRaises(stepstore.InterfaceError, cursor.execute, "engines")

    def test_ctrl_c_stops_a_statement(self) -> None:
        self.store.execute("begin")
        waiting = self.connect(wait=3600)
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
            waiting.execute("add part P")
        self.store.rollback()
        self.assertEqual(waiting.execute("parts where id = 'P'").fetchall(), [])

    def test_pandas_reads_a_question(self) -> None:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "pandas only supports")
            frame = pandas.read_sql("history slot ? select unit, from", self.store, params=["JET-1/LEFT"])
        self.assertEqual(list(frame["unit"]), ["E1", "E4", "E3"])
        self.assertEqual(frame["from"][0], pandas.Timestamp("2019-04-01", tz="UTC"))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background starts by ignoring it
    unittest.main()
