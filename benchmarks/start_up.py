"""`vstpreset info FILE` beside importing Typer alone.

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
                "ours": [*common.VSTPRESET, "info", SAMPLE],
                "theirs": [sys.executable, "-c", "import typer"],
            },
            repeats=40,
        )
    ours, theirs = times["ours"], times["theirs"]
    common.print_table(
        ("vstpreset info", "import typer", "Ratio"), [(ours, theirs, common.ratio(ours, theirs))]
    )


if __name__ == "__main__":
    main()
