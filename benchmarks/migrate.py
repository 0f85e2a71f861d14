"""`convert --plugin`, isolated and proven, beside minihost doing the same unchecked in-process.

python benchmarks/migrate.py [--count 300 4000] [--repeats 3] [--memory]

minihost loads each .vstpreset, reads every parameter and saves it. It hosts no VST2, so it has no
counterpart of the .fxp rows. JuceEcho is the JUCE plugin of the tests.

The second table is for a plugin whose load takes 20 ms, which `make plugins` builds too. Beside
it stands one unchecked load and save of each preset in our own host, start-up included.
"""

import argparse
import os
import random
import shutil
import sys
from pathlib import Path

import common

from vstpreset import ClassId, Vst2Bank, Vst2Program, Vst3Preset
from vstpreset.host import open_plugin

BUILT = Path(__file__).parents[1] / "build" / "plugins"
REVISIONS = BUILT / "revisions"
# Each VST3, with the VST2 that saves its .fxp files and that `convert` compares it with.
PAIRS = {
    "ZamComp": (Path("/usr/lib/vst3/ZamComp.vst3"), Path("/usr/lib/vst/ZamComp-vst.so")),
    "JuceEcho": (BUILT / "vst3" / "JuceEcho.vst3", BUILT / "vst2" / "JuceEcho.so"),
}

UNCHECKED = """
import os, sys, vstpreset
from vstpreset.host import open_plugin
path, name, old, new = sys.argv[1:]
with open_plugin(path, name) as plugin:
    for file in os.listdir(old):
        plugin.apply(vstpreset.read(os.path.join(old, file))).preset.write(os.path.join(new, file))
"""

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
    parser.add_argument("--count", type=int, nargs="+", default=[300, 4000])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--memory", action="store_true", help="also at ten times the count")
    arguments = parser.parse_args()
    print(common.describe_machine(), end="\n\n")
    rows = [
        row
        for name in PAIRS
        for count in arguments.count
        for row in measure(name, count, arguments.repeats)
    ]
    if arguments.memory:
        rows += measure("ZamComp", max(arguments.count) * 10, 1)
    common.print_table(("Presets", "convert --plugin", "minihost", "Ratio", "Memory"), rows)
    print()
    headers = ("A load takes 20 ms", "convert --plugin", "Unchecked", "Ratio", "Limit")
    common.print_table(headers, measure_slow_loads(arguments.repeats))


def measure(plugin: str, count: int, repeats: int) -> list[tuple[object, ...]]:
    vst3, vst2 = PAIRS[plugin]
    with common.scratch() as folder:
        class_id, new = make_presets(folder, count, vst3, vst2), folder / "new"
        os.environ["VST_PATH"] = str(vst2.parent)
        spent = iter(range(1000))

        def clear() -> None:
            if new.exists():
                if len(os.listdir(new)) != count:
                    sys.exit("not every preset was written")
                new.rename(folder / f"spent {next(spent)}")

        commands = {
            f"{count:,} {plugin} .{kind}": [
                *common.VSTPRESET,
                "convert",
                folder / kind,
                "-o",
                new,
                "--plugin",
                vst3,
            ]
            for kind in ("vstpreset", "fxp")
        }
        peer = [sys.executable, "-c", MINIHOST, vst3, class_id, folder / "vstpreset", new]
        times = common.compare({"peer": peer, **commands}, repeats=repeats, before=clear)
        rows: list[tuple[object, ...]] = []
        for name, command in commands.items():
            clear()
            memory = f"{common.peak_memory(command):.0f} MB"
            rows.append(
                (name, times[name], times["peer"], common.ratio(times[name], times["peer"]), memory)
            )
    return rows


def measure_slow_loads(repeats: int, banks: int = 4, slots: int = 64) -> list[tuple[object, ...]]:
    vst3, code, chance = REVISIONS / "Revisions.vst3", int.from_bytes(b"HSBa"), random.Random(1)
    with common.scratch() as folder:
        vst2, new = shutil.copy(REVISIONS / "Revisions.so", folder / "SlowBank.so"), folder / "new"
        for bank in range(banks):
            states = [
                b"v1\n"
                + b"".join(b"Band %d=%d\n" % (n + 1, chance.randint(-11, 11)) for n in range(12))
                for _ in range(slots)
            ]
            chunk = b"".join(state + b"\f" for state in states)
            Vst2Bank(plugin_id=code, program_count=slots, chunk=chunk).write(
                folder / "fxb" / f"{bank}.fxb"
            )
            for slot, state in enumerate(states):
                name = f"{bank} {slot}"
                Vst2Program(plugin_id=code, chunk=state).write(folder / "fxp" / f"{name}.fxp")
                preset = Vst3Preset(ClassId.from_vst2(code, "SlowBank"), state)
                preset.write(folder / "vstpreset" / f"{name}.vstpreset")

        def clear() -> None:
            if new.exists() and len(list(new.rglob("*.vstpreset"))) != banks * slots:
                sys.exit("not every preset was written")
            shutil.rmtree(new, ignore_errors=True)

        def convert(kind: str, *more: str | Path) -> list[str | Path]:
            return [
                *common.VSTPRESET,
                "convert",
                folder / kind,
                "-o",
                new,
                "-j1",
                "--plugin",
                vst3,
                *more,
            ]

        rows = {
            f"{banks * slots} .vstpreset": (convert("vstpreset"), "2x"),
            f"{banks * slots} .fxp, with the old plugin": (
                convert("fxp", "--from-plugin", vst2),
                "4x",
            ),
            f"{banks} .fxb of {slots}, with the old plugin": (
                convert("fxb", "--from-plugin", vst2),
                "4x",
            ),
        }
        peer = [sys.executable, "-c", UNCHECKED, vst3, "SlowBank", folder / "vstpreset", new]
        commands = {"peer": peer, **{name: command for name, (command, _) in rows.items()}}
        times = common.compare(commands, repeats=repeats, before=clear)
    return [
        (name, times[name], times["peer"], common.ratio(times[name], times["peer"]), limit)
        for name, (_, limit) in rows.items()
    ]


def make_presets(folder: Path, count: int, vst3: Path, vst2: Path) -> str:
    chance = random.Random(count)
    with open_plugin(vst3) as plugin, open_plugin(vst2) as old:
        settings = [parameter.id for parameter in plugin.parameters if parameter.replayable]
        for number in range(count):
            values = {key: chance.random() for key in settings}
            preset = plugin.apply(values).preset
            preset.write(folder / "vstpreset" / f"{number}.vstpreset")
            if plugin.plugin_class.name == "ZamComp":  # as values, for the route by parameters
                code = preset.class_id.vst2_id
                program = Vst2Program(plugin_id=code, values=tuple(values.values()))
            else:
                program = old.apply({one.id: chance.random() for one in old.parameters}).preset
            program.write(folder / "fxp" / f"{number}.fxp")
        return plugin.plugin_class.id


if __name__ == "__main__":
    main()
