"""`make fuzz`: each target in turn, in a process of its own.

    python -m tests.fuzz [--seconds N] [TARGET...]
    python -m tests.fuzz TARGET --replay FILE

A target is fuzzed by coverage, and then its corpus is stretched in search of slow paths.
Corpora and findings are kept in build/fuzz/TARGET/.
"""

import argparse
import hashlib
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.fuzz.mutations import reword, stretch

BUILD = Path(__file__).resolve().parents[2] / "build" / "fuzz"
STRETCHED_SIZE = 1 << 17
STRETCHING_SHARE = 0.2
MOST_CPU_SECONDS = 5
MOST_MEGABYTES = 1024


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz")
    parser.add_argument("names", nargs="*", metavar="TARGET")
    parser.add_argument("--seconds", type=int, default=30, help="for each target")
    parser.add_argument("--replay", type=Path, metavar="FILE", help="run one finding again")
    parser.add_argument("--stage", choices=STAGES, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.stage:
        return STAGES[options.stage](options.names[0], options.seconds)
    from tests.fuzz.targets import TARGETS

    if not set(options.names) <= set(TARGETS) or (options.replay and len(options.names) != 1):
        parser.error(f"name a target out of {', '.join(TARGETS)}")
    if options.replay:
        TARGETS[options.names[0]].run(options.replay.read_bytes())
        return 0
    passed = [fuzz(name, TARGETS[name], options.seconds) for name in options.names or TARGETS]
    return int(not all(passed))


def fuzz(name, target, seconds):
    folder = BUILD / name
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for seed in target.seeds():
        (folder / "corpus" / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    command = [sys.executable, "-m", "tests.fuzz", name, f"--seconds={seconds}", "--stage"]
    # libFuzzer exits without letting Python clear up.
    with open(folder / "log", "wb") as log, tempfile.TemporaryDirectory(dir=folder) as scratch:
        places = {**os.environ, "TMPDIR": scratch, "HOME": scratch}
        passed = all(
            subprocess.run([*command, stage], stdout=log, stderr=log, env=places).returncode == 0
            for stage in STAGES
        )
    text = (folder / "log").read_text(errors="replace")
    if passed:
        runs, stretched = (re.search(rf"Done (\d+) {what}", text)[1] for what in ("runs", "long"))
        print(f"{name}: no finding in {int(runs):,} inputs and {stretched} long ones", flush=True)
    else:
        print(f"{name}: FAILED; see {folder / 'log'}", *text.splitlines()[-25:], sep="\n  ")
    return passed


def by_coverage(name, seconds):
    import importlib
    import pkgutil

    import atheris

    with atheris.instrument_imports(include=["vstpreset"], enable_loader_override=False):
        import vstpreset.format
        from tests.fuzz.targets import TARGETS

        for module in pkgutil.walk_packages(vstpreset.format.__path__, "vstpreset.format."):
            importlib.import_module(module.name)

    def mutate(data, max_size, seed):
        chance = random.Random(seed)
        if chance.random() < 0.5 and (reworded := reword(data, chance)) != data:
            return reworded[:max_size]
        return atheris.Mutate(data, max_size)

    def run(data):
        TARGETS[name].run(data)

    flags = {
        "max_total_time": max(1, round(seconds * (1 - STRETCHING_SHARE))),
        "max_len": 12000,
        "timeout": 4 * MOST_CPU_SECONDS,
        "rss_limit_mb": MOST_MEGABYTES,
        "artifact_prefix": f"{BUILD / name}/",
    }
    arguments = [name, str(BUILD / name / "corpus"), *[f"-{key}={flags[key]}" for key in flags]]
    atheris.Setup(arguments, run, custom_mutator=mutate)
    atheris.Fuzz()


def by_stretching(name, seconds):
    import resource
    import signal

    from tests.fuzz.targets import TARGETS

    corpus = [path.read_bytes() for path in (BUILD / name / "corpus").iterdir()]
    # Written first, since the timer's signal ends the process.
    suspect = BUILD / name / "stretched"
    print(f"If this stage does not finish, the input is {suspect}", flush=True)
    deadline, count = time.monotonic() + seconds * STRETCHING_SHARE, 0
    while time.monotonic() < deadline:
        data = stretch(random.choice(corpus), random, STRETCHED_SIZE)
        suspect.write_bytes(data)
        signal.setitimer(signal.ITIMER_PROF, MOST_CPU_SECONDS)
        TARGETS[name].run(data)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        assert peak >> (20 if sys.platform == "darwin" else 10) < MOST_MEGABYTES, "too much memory"
        count += 1
    signal.setitimer(signal.ITIMER_PROF, 0)
    suspect.unlink(missing_ok=True)
    print(f"Done {count} long inputs")


STAGES = {"coverage": by_coverage, "stretching": by_stretching}

if __name__ == "__main__":
    sys.exit(main())
