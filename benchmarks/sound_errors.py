"""How often the phase-blind measure errs: a right preset called different, a changed one alike.

python benchmarks/sound_errors.py [--count N] [--seed N] [--move NAME=STEP ...]
python benchmarks/sound_errors.py --plugin PLUGIN PRESET... [--move NAME=STEP ...]

The first form plays random presets of the test synth Drift, VST2 against VST3. The second plays
preset files in any synth, against itself. A move adds STEP to a normalized value below one half,
and takes it from any other. Takes are added while the verdict is unknown, up to the usual limit.
"""

import argparse
import os
import random
import sys
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from common import print_table

import vstpreset
from vstpreset.format.presets import Preset
from vstpreset.host import Plugin, open_plugin
from vstpreset.host.audio.signals import probe_phrase
from vstpreset.proof.spectrum import MOST_TAKES, TAKES, Audio, compare

DRIFT = Path(__file__).parents[1] / "build" / "plugins" / "drift"
DRIFT_MOVES = {
    "Cutoff, one octave": ("Cutoff", 1 / 7),
    "Cutoff, half an octave": ("Cutoff", 1 / 14),
    "Level, 3 dB": ("Level", 3 / 36),
    "Pan, 20 %": ("Pan", 0.1),
    "Detune, 20 cents": ("Detune", 0.4),
    "Attack, 8 times": ("Attack", 0.3),
    "Release, 4 times": ("Release", 0.2),
}
RATE, JITTER = 48000.0, 0.004
VERDICTS = ("alike", "unknown", "different")


class Side:
    """A plugin with a preset, and the takes that it has played so far."""

    def __init__(self, plugin: Plugin, *steps: Preset | Mapping[str, float]) -> None:
        self._plugin, self._steps = plugin, steps
        self._takes: list[Audio] = []

    def takes(self, count: int) -> list[Audio]:
        while len(self._takes) < count:
            self._plugin.apply(*self._steps)
            # As in a proof, all but the first take have their notes a little late.
            events = probe_phrase(512 / RATE, JITTER * bool(self._takes), len(self._takes))
            rendering = self._plugin.render(events=events, tail=0.25, sample_rate=RATE)
            self._takes.append(rendering.audio)
        return self._takes[:count]


def judge(old: Side, new: Side) -> tuple[str, int]:
    """The verdict, and how many takes of each side it needed."""
    for count in range(TAKES, MOST_TAKES + 1):
        verdict = compare(old.takes(count), new.takes(count), RATE).verdict
        if verdict != "unknown":
            break
    return verdict, count


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("presets", nargs="*", type=Path, metavar="PRESET")
    parser.add_argument("--plugin", type=Path)
    parser.add_argument("--move", action="append", default=[], metavar="NAME=STEP")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if bool(arguments.plugin) != bool(arguments.presets):
        parser.error("--plugin and preset files go together")
    if not (arguments.plugin or DRIFT.exists()):
        sys.exit("Drift is not built: run `python -m tests.plugins.build drift`")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    chance = random.Random(arguments.seed)
    moves = {text: (text.split("=")[0], float(text.split("=")[1])) for text in arguments.move}
    if not (moves or arguments.plugin):
        moves = DRIFT_MOVES

    def start(drift: str) -> Plugin:
        # The two sides must not draw the same random numbers.
        os.environ["VSTPRESET_TEST_SEED"] = str(chance.getrandbits(31))
        return open_plugin(arguments.plugin or DRIFT / drift)

    tallies: dict[str, Counter[str]] = {name: Counter() for name in ("None", *moves)}
    with start("Drift.so") as old, start("Drift.vst3") as new:
        presets: list[Preset | dict[str, float]] = [*map(vstpreset.read, arguments.presets)] or [
            {each.name: chance.random() for each in old.parameters} for _ in range(arguments.count)
        ]
        for preset in presets:
            values = old.apply(preset).values
            changes: dict[str, dict[str, float]] = {"None": {}}
            for name, (parameter, step) in moves.items():
                value = values[old.parameter(parameter).id]
                changes[name] = {parameter: value + step if value < 0.5 else value - step}
            original = Side(old, preset)
            for name, change in changes.items():
                verdict, count = judge(original, Side(new, preset, change))
                tallies[name].update({verdict: 1, "takes": count})

    print(f"{len(presets)} presets\n")
    print_table(
        ("Change", *VERDICTS, "Takes a side"),
        [
            (name, *(tally[each] for each in VERDICTS), f"{tally['takes'] / len(presets):.1f}")
            for name, tally in tallies.items()
        ],
    )


if __name__ == "__main__":
    main()
