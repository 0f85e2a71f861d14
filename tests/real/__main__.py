"""Convert presets of real old plugins for their new versions, and let other hosts judge.

`judge.py` says what each verdict means.
"""

import argparse
import fcntl
import json
import os
import re
import shlex
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

from tests.plugins.toolchain import BuildError
from tests.real import debian, judge, report, states
from tests.real.bench import CHECKOUT, Bench, PeerError
from tests.real.pairs import OTHER, Pair, debian_pairs, select
from tests.real.product import Product, snapshot


def parse() -> argparse.Namespace:
    def path(text: str) -> Path:
        return Path(text).resolve()

    parser = argparse.ArgumentParser(prog="python -m tests.real", description=__doc__)
    add, root = parser.add_argument, os.environ.get("VSTPRESET_REAL", str(CHECKOUT / "build/real"))
    add("patterns", nargs="*", help="regular expressions for PRODUCT/PLUGIN, such as zam or gate")
    add("--quick", action="store_true", help="one plugin of each family")
    add("--only", choices=("with", "without"), help="only with, or without, the old plugins")
    add("--seed", type=int, default=1)
    add("--count", type=int, default=3, help="seeded presets for each pair")
    add("--options", type=shlex.split, default=[], help="for convert: --options='--verify audio'")
    add("--checkout", type=path, default=CHECKOUT, help="the vstpreset to test")
    add("--root", type=path, default=root, help="the set-up folder; also VSTPRESET_REAL")
    add("--run", help="this run's folder in ROOT/runs, by default named after the checkout")
    add("--old", type=path, help="a VST2 to test instead of Debian's")
    add("--new", type=path, help="its VST3")
    add("--presets", type=path, help="a folder of its own .fxp files")
    add("--prepare", action="store_true", help="only make the presets and check the judge")
    add("-j", "--jobs", type=int, default=os.cpu_count())
    add("-v", "--verbose", action="store_true", help="a row for each plugin, and every refusal")
    arguments = parser.parse_args()
    if bool(arguments.old) != bool(arguments.new) or (arguments.presets and not arguments.old):
        parser.error("--old and --new go together, and --presets needs them")
    return arguments


def claim(runs: Path, name: str) -> Path:
    """An empty folder, which is this process's until it ends."""
    if not re.fullmatch(r"\w[^/]*", name):
        raise BuildError(f"{name!r} cannot name a run's folder: choose another with --run")
    runs.mkdir(parents=True, exist_ok=True)
    try:
        lock = os.open(runs / f".{name}.lock", os.O_CREAT | os.O_WRONLY, 0o644)
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise BuildError(f"another run uses {runs / name}: name this one with --run") from None
    shutil.rmtree(runs / name, ignore_errors=True)
    (runs / name).mkdir()
    return runs / name


def set_up(arguments: argparse.Namespace, run: Path) -> tuple[list[Pair], Path, str, str]:
    """The pairs, a Python that loads them, and the folders of the old and the new plugins."""
    root, old, new = arguments.root, arguments.old, arguments.new
    if old:
        for side, plugin in (("vst2", old), ("vst3", new)):
            (run / side).mkdir()
            (run / side / plugin.name).symlink_to(plugin)
        own = tuple(sorted(arguments.presets.glob("*.fxp"))) if arguments.presets else ()
        pair = Pair(OTHER, old.stem, old, new, own)
        return [pair], Path(sys.executable), str(run / "vst2"), str(run / "vst3")
    debian.unpack(root)
    pairs = select(debian_pairs(root), arguments.patterns, arguments.quick)
    vst2 = f"{root}/old/usr/lib/vst:{root}/old/usr/lib/lxvst"
    return pairs, debian.newer_python(root, run / "venv"), vst2, f"{root}/new/usr/lib/vst3"


def private_environment(home: Path) -> dict[str, str]:
    home.mkdir()
    foreign = "XDG_", "VST", "PYTHON", "WAYLAND"
    kept = {name: text for name, text in os.environ.items() if not name.startswith(foreign)}
    own = {"HOME": str(home), "TMPDIR": str(home), "DISPLAY": "none"}
    return kept | own | {"VSTPRESET_NO_STANDARD_PLUGIN_FOLDERS": "1"}


def try_pair(bench: Bench, product: Product, pair: Pair) -> list[report.Row]:
    class_id, cases = bench.cases(pair)
    results, said = product.convert(pair.name, [case.path for case in cases], "--plugin", "auto")
    lost = [
        path
        for path, result in results.items()
        if result["cause"] in ("no-target", "ambiguous", "plugin")
    ]
    if lost:
        target = "--plugin", str(pair.new), *(("--class", class_id) if class_id else ())
        target += ("--from-plugin", str(pair.old)) if product.has_old else ()
        again, said = product.convert(pair.name, lost, *target)
        results |= {path: again.get(path) for path in lost}
    written = {
        path: Path(result["output"])
        for path, result in results.items()
        if result
        and result["status"] == "written"
        and class_id in (None, states.vstpreset_parts(Path(result["output"]).read_bytes())[0])
    }
    seen, rows = bench.look(pair, written), []
    differs = any(judge.PLUGINS_DIFFER in each["notes"] for each in results.values() if each)
    for case in cases:
        result = results.get(case.path)
        verdict = judge.verdict(case, result, seen.get(case.path), product.has_old, differs)
        if result:
            text = result["message"].removeprefix(f"{case.path}: ")
            told = result["seconds"], f"[{result['cause'] or result['proof']}] {text}"
        else:
            told = 0, said
        which = pair.product, pair.name, case.path.name, product.has_old
        rows.append(report.Row(*which, *verdict, case.path not in lost, *told, result))
    return rows


def prepare(bench: Bench, pairs: list[Pair], pool: ThreadPoolExecutor) -> tuple[list, list[str]]:
    """The pairs that can be judged, and what is wrong with the peers or the judge."""
    ready, problems, controls = [], [], 0
    for pair, made in [(pair, pool.submit(bench.cases, pair)) for pair in pairs]:
        try:
            cases = made.result()[1]
        except PeerError as error:
            problems.append(f"{pair.name} cannot be judged: {error}")
            continue
        ready.append(pair)
        progress("Prepared", len(ready), len(pairs))
        controls += sum(len(case.controls) for case in cases)
        problems += [f"Self-check: {text}" for case in cases for text in judge.self_check(case)]
    print(f"{len(ready)} pairs. The judge was checked on {controls} known states.", flush=True)
    return ready, problems + ["Self-check: these presets allow none"] * (not controls)


def progress(what: str, done: int, total: int) -> None:
    if sys.stderr.isatty():
        print(f"{what} {done} of {total}\r" if done < total else "\x1b[K", end="", file=sys.stderr)


def main() -> int:
    arguments, started = parse(), time.monotonic()
    run = claim(arguments.root / "runs", arguments.run or arguments.checkout.name)
    pairs, python, vst2, vst3 = set_up(arguments, run)
    if not pairs:
        raise BuildError("no plugin matches")
    environment = private_environment(run / "home")
    one_thread = environment | {"OPENBLAS_NUM_THREADS": "1"}
    bench = Bench(arguments.root, python, one_thread, arguments.seed, arguments.count)
    code = snapshot(arguments.checkout, run / "code")
    products = []
    for mode in () if arguments.prepare else ("with", "without"):
        variables = {"PYTHONPATH": str(code), "VST3_PATH": vst3}
        variables |= {"VST_PATH": vst2} if mode == "with" else {}
        if arguments.only in (None, mode):
            settings = environment | variables, run / mode, mode == "with", arguments.options
            products.append(Product(python, *settings))
    pool, rows = ThreadPoolExecutor(arguments.jobs), []
    try:
        pairs, problems = prepare(bench, pairs, pool)
        list(pool.map(Product.scan, products))
        tasks = [pool.submit(try_pair, bench, each, pair) for pair in pairs for each in products]
        for done, task in enumerate(tasks, 1):
            rows += task.result()
            progress("Converted", done, len(tasks))
    finally:
        pool.shutdown(cancel_futures=True)
    if rows:
        (run / "results.json").write_text(json.dumps(list(map(asdict, rows)), indent=1))
        print(report.table(rows, arguments.verbose), "", sep="\n")
        print(*report.details(rows, arguments.verbose), f"Details: {run}/results.json", sep="\n")
    problems += report.failures(rows)
    print(
        *problems,
        f"{'Failed' if problems else 'Passed'} in {time.monotonic() - started:.0f} s",
        sep="\n",
    )
    return bool(problems)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BuildError as error:
        sys.exit(str(error))
