"""Reading small .vstpreset files, beside minihost and Steinberg's PresetFile.

python benchmarks/read.py

It also times the layout declared in construct, which is why the product uses struct for it.
"""

import sys
from pathlib import Path

import construct
import minihost
from common import Timing, compare, describe_machine, make_tree, print_table, ratio, scratch

import vstpreset

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.plugins.build import Layout
from tests.plugins.steinberg import SteinbergReader

COUNT, ROUNDS = 5000, 15

LAYOUT = construct.Struct(
    construct.Const(b"VST3"),
    "version" / construct.Int32sl,
    "class_id" / construct.Bytes(32),
    "offset" / construct.Int64sl,
    construct.Seek(construct.this.offset),
    construct.Const(b"List"),
    "entries"
    / construct.PrefixedArray(
        construct.Int32sl,
        construct.Struct(
            "id" / construct.Bytes(4), "offset" / construct.Int64sl, "size" / construct.Int64sl
        ),
    ),
).compile()


def ours(path: str) -> tuple[str, bytes | None, bytes | None]:
    preset = vstpreset.read(path)
    return preset.class_id, preset.component, preset.controller


def theirs(path: str) -> tuple[str, bytes | None, bytes | None]:
    preset = minihost.read_vstpreset(path)
    return preset.class_id, preset.component_state, preset.controller_state


def main() -> None:
    print(describe_machine(), end="\n\n")
    with scratch() as folder:
        paths = [str(path) for path in make_tree(folder / "presets", COUNT).rglob("*.vstpreset")]
        if list(map(ours, paths)) != list(map(theirs, paths)):
            sys.exit("the readers disagree")
        contents = [Path(path).read_bytes() for path in paths]
        reader, steinberg = SteinbergReader(Layout().program("steinberg-reader")), []
        times = compare(
            {
                "vstpreset.read": lambda: all(map(ours, paths)),
                "minihost.read_vstpreset": lambda: all(map(theirs, paths)),
                "Steinberg's PresetFile": lambda: steinberg.append(reader.time(paths).seconds),
                "vstpreset.read of bytes": lambda: all(map(vstpreset.read, contents)),
                "construct, compiled, the layout alone": lambda: all(map(LAYOUT.parse, contents)),
            },
            repeats=ROUNDS,
        )
    times["Steinberg's PresetFile"] = Timing(steinberg[1:])  # without its process's start
    rows = [
        (name, f"{time.median / COUNT * 1e6:.1f} µs", ratio(times["vstpreset.read"], time))
        for name, time in times.items()
    ]
    print_table(("Reader", "A file", "vstpreset.read beside it"), rows[:3])
    print_table(("In memory", "A file"), [row[:2] for row in rows[3:]])


if __name__ == "__main__":
    main()
