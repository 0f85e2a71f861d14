"""`vstpreset info FILE` and `vstpreset --help` beside importing Typer alone.

python benchmarks/start_up.py
"""

import sys
from pathlib import Path

import common

SAMPLE = Path(__file__).resolve().parents[1] / "samples/presets/Synth/Rubber Bass.vstpreset"


def main() -> None:
    print(common.describe_machine(), end="\n\n")
    with common.scratch():
        times = common.compare(
            {
                "vstpreset info": [*common.VSTPRESET, "info", SAMPLE],
                "vstpreset --help": [*common.VSTPRESET, "--help"],
                "theirs": [sys.executable, "-c", "import typer"],
            },
            repeats=40,
        )
    theirs = times.pop("theirs")
    common.print_table(
        ("Command", "Time", "import typer", "Ratio"),
        [(name, ours, theirs, common.ratio(ours, theirs)) for name, ours in times.items()],
    )


if __name__ == "__main__":
    main()
