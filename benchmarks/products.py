"""`convert --plugin auto` on a real product's presets, beside another release of vstpreset.

python benchmarks/products.py PRESETS VST2_FOLDER VST3_FOLDER --beside OTHER_PYTHON

Each runs once, after its scan, since a run takes minutes.
"""

import argparse
import json
import os
import subprocess
import sys
import time

import common


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    for name in ("presets", "vst2", "vst3"):
        parser.add_argument(name, type=os.path.abspath)
    parser.add_argument("--beside", type=os.path.abspath, required=True)
    arguments = parser.parse_args()
    print(common.describe_machine(), end="\n\n")
    runs = {
        name: measure(python, arguments)
        for name, python in (("This one", sys.executable), ("The other", arguments.beside))
    }
    rows = [
        (name, count, heard, f"{each:.2f} s", f"{each / runs['The other'][2]:.2f}x")
        for name, (count, heard, each) in runs.items()
    ]
    common.print_table(("Release", "Written", "Played", "A preset", "Ratio"), rows)


def measure(python: str, arguments: argparse.Namespace) -> tuple[int, int, float]:
    """How many presets were written and played, and the seconds for each one written."""
    with common.scratch() as folder:
        os.environ["VST_PATH"], os.environ["VST3_PATH"] = arguments.vst2, arguments.vst3
        os.environ["VSTPRESET_NO_STANDARD_PLUGIN_FOLDERS"] = "1"

        def run(*words: str) -> list[dict]:
            command = [python, "-m", "vstpreset", *words, "--json"]
            done = subprocess.run(command, capture_output=True, cwd=folder, check=False)
            return list(map(json.loads, done.stdout.splitlines()))

        run("plugins", "--scan")
        start = time.perf_counter()
        results = run("convert", arguments.presets, "-o", "new", "--plugin", "auto")
        seconds = time.perf_counter() - start
    written = [result for result in results if result["status"] == "written"]
    if not written:
        sys.exit(f"{python} wrote no preset")
    return len(written), sum(bool(one["sound"]) for one in written), seconds / len(written)


if __name__ == "__main__":
    main()
