"""Offline `convert` beside cp, at ten times the size, and on one preset of 1 GB.

python benchmarks/convert.py [--count 30000] [--repeats 5] [--memory]
"""

import argparse
import os
import shutil
import sys
from pathlib import Path

import common

from vstpreset import ClassId, Vst2Program, read

TARGET = ClassId.for_juce("Bnch", "Bn\0\0")
LARGE = 10**9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=30_000)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--memory", action="store_true", help="also ten times the count, and 1 GB")
    arguments = parser.parse_args()
    print(common.describe_machine(), end="\n\n")
    rows = [measure_tree(arguments.count, arguments.repeats)]
    if arguments.memory:
        rows += [measure_tree(arguments.count * 10, 1), measure_large()]
    common.print_table(("Work", "convert", "cp -r", "Ratio", "Memory"), rows)


def measure_tree(count: int, repeats: int) -> tuple[object, ...]:
    with common.scratch() as folder:
        old = common.make_tree(folder / "old", count, "fxp", per_plugin=count)
        row = measure(old, repeats)
        if sum(len(names) for _, _, names in os.walk(old.with_name("new"))) != count:
            sys.exit("not every preset was written")
    return (f"{count:,} .fxp of 3 kB", *row)


def measure_large() -> tuple[object, ...]:
    with common.scratch() as folder:
        Vst2Program(plugin_id=TARGET.vst2_id, chunk=os.urandom(LARGE)).write(folder / "old/a.fxp")
        row = measure(folder / "old", 3)
        if read(folder / "new/a.vstpreset").payload != read(folder / "old/a.fxp").payload:
            sys.exit("the state changed")
    return ("one .fxp of 1 GB", *row)


def measure(old: Path, repeats: int) -> tuple[object, ...]:
    new = old.with_name("new")
    spent = iter(range(1000))

    def clear() -> None:
        # Moved, not deleted: ext4 is slow to reuse inodes that were freed a moment ago.
        if new.exists():
            if sum(1 for _ in zip(range(2), new.rglob("*"), strict=False)) > 1:
                new.rename(old.with_name(f"spent {next(spent)}"))
            else:
                shutil.rmtree(new)
        os.sync()

    convert = [*common.VSTPRESET, "convert", old, "-o", new, "--class-id", TARGET]
    times = common.compare(
        {"theirs": ["cp", "-r", old, new], "ours": convert}, repeats=repeats, before=clear
    )
    clear()
    memory = f"{common.peak_memory(convert):.0f} MB"
    return times["ours"], times["theirs"], common.ratio(times["ours"], times["theirs"]), memory


if __name__ == "__main__":
    main()
