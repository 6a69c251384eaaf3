#!/usr/bin/env python3
"""Print store/base/fold_tables.inc, from utf8proc 2.8.0, with which release 1 folded names.

The tables never change, since keys are made from folded names. This script shows where they came from.
"""
import ctypes
import sys
import textwrap
from collections.abc import Iterable, Iterator

OPTIONS = 2 | 8 | 1024  # UTF8PROC_STABLE, UTF8PROC_COMPOSE and UTF8PROC_CASEFOLD
HANGUL_SYLLABLES = range(0xAC00, 0xD7A4)  # computed, and in no table
CHARACTERS = [c for c in range(0x80, 0x110000) if c not in HANGUL_SYLLABLES and not 0xD800 <= c < 0xE000]

utf8proc = ctypes.CDLL("libutf8proc.so.2")
utf8proc.utf8proc_version.restype = ctypes.c_char_p
utf8proc.utf8proc_get_property.restype = ctypes.POINTER(ctypes.c_int16)


def expansion(character: int) -> list[int]:
    buffer = (ctypes.c_int32 * 8)()
    count = utf8proc.utf8proc_decompose_char(character, buffer, ctypes.c_ssize_t(8), OPTIONS, None)
    return list(buffer[:count])


def combining_class(character: int) -> int:
    return int(utf8proc.utf8proc_get_property(character)[1])


def compositions(parts: set[int], followers: set[int]) -> Iterator[tuple[int, int, int]]:
    """Try each starter with each follower, and then what they made with each follower."""
    starters = [part for part in parts if combining_class(part) == 0]
    for starter in starters:
        for follower in followers:
            pair = (ctypes.c_int32 * 2)(starter, follower)
            if utf8proc.utf8proc_normalize_utf32(pair, ctypes.c_ssize_t(2), OPTIONS) == 1:
                yield starter, follower, pair[0]
                starters.append(pair[0])


def print_table(comment: str, name: str, rows: Iterable[Iterable[int]]) -> None:
    text = " ".join("{" + ",".join(f"0x{number:X}" for number in row) + "}," for row in rows)
    print(f"\n// {comment}\nconstexpr {name}[] = {{", *textwrap.wrap(text, 110), "};", sep="\n")


def main() -> None:
    if utf8proc.utf8proc_version() != b"2.8.0":
        sys.exit("this needs utf8proc 2.8.0")
    expansions = {c: parts for c in CHARACTERS if (parts := expansion(c)) != [c]}
    sequences = [parts for parts in expansions.values() if len(parts) > 1]
    pairs = compositions({parts[0] for parts in sequences}, {c for parts in sequences for c in parts[1:]})
    print("// Written by scripts/write_fold_tables.py from the data of Unicode 15.0. Never change it.")
    print_table("A character, and what it folds and decomposes to.", "Expansion kExpansions",
                ([c, *parts] for c, parts in expansions.items()))
    print_table("A mark, and its combining class.", "Mark kMarks",
                ((c, combining_class(c)) for c in CHARACTERS if combining_class(c) != 0))
    print_table("Two characters, and what they compose to.", "Composition kCompositions", sorted(set(pairs)))


if __name__ == "__main__":
    main()
