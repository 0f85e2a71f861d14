"""`convert --plugin`, isolated and proven, beside minihost doing the same unchecked in-process.

python benchmarks/migrate.py [--count 4000] [--repeats 3] [--memory]

minihost loads each .vstpreset, reads every parameter and saves it. It hosts no VST2, so it has no
counterpart of the .fxp row.
"""

import argparse
import os
import random
import sys
from pathlib import Path

import common

from vstpreset import Vst2Program
from vstpreset.host import open_plugin

VST3 = Path("/usr/lib/vst3/ZamComp.vst3")

MINIHOST = """
import os, sys, minihost
path, class_id, old, new = sys.argv[1:]
plugin = minihost.Plugin(path, 48000, 512)
os.mkdir(new)
for name in os.listdir(old):
    minihost.load_vstpreset(os.path.join(old, name), plugin)
    [plugin.get_param(index) for index in range(plugin.num_params)]
    minihost.save_vstpreset(os.path.join(new, name), plugin, class_id)
os._exit(0)
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=4000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--memory", action="store_true", help="also at ten times the count")
    arguments = parser.parse_args()
    print(common.describe_machine(), end="\n\n")
    rows = measure(arguments.count, arguments.repeats)
    if arguments.memory:
        rows += measure(arguments.count * 10, 1)
    common.print_table(("ZamComp", "convert --plugin", "minihost", "Ratio", "Memory"), rows)


def measure(count: int, repeats: int) -> list[tuple[object, ...]]:
    with common.scratch() as folder:
        class_id, new = make_presets(folder, count), folder / "new"
        spent = iter(range(1000))

        def clear() -> None:
            if new.exists():
                if len(os.listdir(new)) != count:
                    sys.exit("not every preset was written")
                new.rename(folder / f"spent {next(spent)}")

        commands = {
            f"{count:,} .{kind}": [
                *common.VSTPRESET,
                "convert",
                folder / kind,
                "-o",
                new,
                "--plugin",
                VST3,
            ]
            for kind in ("vstpreset", "fxp")
        }
        peer = [sys.executable, "-c", MINIHOST, VST3, class_id, folder / "vstpreset", new]
        times = common.compare({"peer": peer, **commands}, repeats=repeats, before=clear)
        rows: list[tuple[object, ...]] = []
        for name, command in commands.items():
            clear()
            memory = f"{common.peak_memory(command):.0f} MB"
            rows.append(
                (name, times[name], times["peer"], common.ratio(times[name], times["peer"]), memory)
            )
    return rows


def make_presets(folder: Path, count: int) -> str:
    chance = random.Random(count)
    with open_plugin(VST3) as plugin:
        settings = [parameter.id for parameter in plugin.parameters if parameter.replayable]
        for number in range(count):
            values = {key: chance.random() for key in settings}
            preset = plugin.apply(values).preset
            preset.write(folder / "vstpreset" / f"{number}.vstpreset")
            program = Vst2Program(plugin_id=preset.class_id.vst2_id, values=tuple(values.values()))
            program.write(folder / "fxp" / f"{number}.fxp")
        return plugin.plugin_class.id


if __name__ == "__main__":
    main()
