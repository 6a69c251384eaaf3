"""Merges a tablet's day, and lists the engines that a slot has held: office.py STORE CHANGES SLOT"""
import sys

import stepstore

store, changes, slot = sys.argv[1:]
with stepstore.connect(store, author="office") as office:
    office.execute("merge ?", [changes])
    for engine, in office.execute("all engines ever in slot ? select id", [slot]):
        print(engine)
