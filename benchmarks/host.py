"""Restore a state, capture it and read every parameter: in our worker, and inside three peers.

python benchmarks/host.py [PLUGIN.vst3 ...]

Each host alternates between two states of its own, and must read different values for the two.
The peers are GPL and each has a process to itself; all hosts take turns, a round at a time.
"""

import importlib.util
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

import psutil
from common import Timing, compare, describe_machine, print_table, ratio, scratch

from vstpreset.host import open_plugin, scan

ZAM = Path("/usr/lib/vst3")
PLUGINS = (ZAM / "ZamComp.vst3", ZAM / "ZamGEQ31.vst3")
CYCLES, ROUNDS = 500, 9
RATE, BLOCK = 48000, 512
LEVELS = (0.25, 0.75)

Cycle = Callable[[int], Sequence[float]]
"""Restores the first or the second state, captures, and returns the values."""


def ours(path: str, name: str) -> Cycle:
    plugin = open_plugin(path)
    states = [plugin.apply({name: level}).preset for level in LEVELS]
    return lambda which: list(plugin.apply(states[which]).values.values())


def minihost(path: str, name: str) -> Cycle:
    import numpy as np
    from minihost import Plugin

    plugin = Plugin(path, RATE, BLOCK)
    indices = range(plugin.num_params)
    index = [plugin.get_param_info(each)["name"] for each in indices].index(name)
    states = []
    for level in LEVELS:
        plugin.set_param(index, level)
        channels = plugin.num_input_channels, plugin.num_output_channels
        plugin.process(*(np.zeros((count, BLOCK), np.float32) for count in channels))
        states.append(plugin.get_state())

    def cycle(which: int) -> Sequence[float]:
        plugin.set_state(states[which])
        plugin.get_state()
        return [plugin.get_param(each) for each in indices]

    return cycle


def pedalboard(path: str, name: str) -> Cycle:
    import numpy as np
    from pedalboard import load_plugin

    plugin = load_plugin(path, initialization_timeout=0)
    parameters, states = plugin._parameters, []
    for level in LEVELS:
        next(each for each in parameters if each.name == name).raw_value = level
        plugin(np.zeros((1, BLOCK), np.float32), RATE, reset=False)
        states.append(plugin.raw_state)

    def cycle(which: int) -> Sequence[float]:
        plugin.raw_state = states[which]
        states[which] = plugin.raw_state
        return [each.raw_value for each in parameters]

    return cycle


def dawdreamer(path: str, name: str) -> Cycle:
    """Its only way to a state is through a file."""
    import numpy as np
    from dawdreamer import RenderEngine

    engine = RenderEngine(RATE, BLOCK)
    plugin = engine.make_plugin_processor("plugin", path)
    indices = range(plugin.get_plugin_parameter_size())
    silence = np.zeros((plugin.get_num_input_channels(), BLOCK), np.float32)
    engine.load_graph([(engine.make_playback_processor("in", silence), []), (plugin, ["in"])])
    files = [Path.home() / f"{Path(path).stem}-{number}" for number in range(3)]
    for level, file in zip(LEVELS, files, strict=False):
        plugin.set_parameter([plugin.get_parameter_name(i) for i in indices].index(name), level)
        engine.render(BLOCK / RATE)
        plugin.save_state(str(file))

    def cycle(which: int, keep_alive: object = engine) -> Sequence[float]:
        plugin.load_state(str(files[which]))
        plugin.save_state(str(files[2]))
        return [plugin.get_parameter(each) for each in indices]

    return cycle


HOSTS = {host.__name__: host for host in (ours, minihost, pedalboard, dawdreamer)}


def cpu_seconds() -> float:
    """Of this process and its worker. Unlike wall time, it says much the same on a busy machine."""
    workers = [Path(f"/proc/{each.pid}/schedstat") for each in psutil.Process().children()]
    return time.process_time() + sum(int(each.read_text().split()[0]) for each in workers) / 1e9


def serve(host: str, path: str, name: str) -> None:
    """Time a round for each line of input."""
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    cycle = HOSTS[host](path, name)
    if cycle(0) == cycle(1):
        sys.exit(f"{host} reads the same values for both states")
    for _ in sys.stdin:
        cpu, start = cpu_seconds(), time.perf_counter()
        for number in range(CYCLES):
            cycle(number % 2)
        print((time.perf_counter() - start) / CYCLES, (cpu_seconds() - cpu) / CYCLES, file=answers)
    os._exit(0)  # some peers crash while shutting down


def round_trips(path: Path) -> None:
    with open_plugin(path) as plugin:
        name = next(each for each in plugin.parameters if each.replayable).name
        print(f"{path.stem}, {len(plugin.parameters)} parameters")
    seconds: dict[str, list[list[float]]] = {
        host: [] for host in HOSTS if host == "ours" or importlib.util.find_spec(host)
    }
    with ExitStack() as stack:
        command = [sys.executable, __file__, "--serve"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        servers = {
            host: stack.enter_context(
                subprocess.Popen([*command, host, path, name], bufsize=0, **pipes)
            )
            for host in seconds
        }
        for _ in range(ROUNDS + 1):
            for host, server in servers.items():
                server.stdin.write(b"\n")
                if not (answer := server.stdout.readline()):
                    sys.exit(f"{host} failed on {path}")
                seconds[host].append([float(each) for each in answer.split()])
    wall, cpu = (
        {host: Timing([each[column] for each in rounds[1:]]) for host, rounds in seconds.items()}
        for column in range(2)
    )
    print_table(
        ("Host", "Restore + capture + read", "Ours / theirs", "CPU time", "Ours / theirs"),
        [
            (
                "vstpreset, isolated" if host == "ours" else f"{host}, in-process",
                *(wall[host], ratio(wall["ours"], wall[host])),
                *(cpu[host], ratio(cpu["ours"], cpu[host])),
            )
            for host in seconds
        ],
    )


def other_costs(path: Path) -> None:
    modules = sorted(path.parent.glob("*.vst3"))
    with open_plugin(path) as plugin:
        work = {
            "python -c pass": [sys.executable, "-c", "pass"],
            f"open and close {path.stem}": lambda: open_plugin(path).close(),
            "reset": plugin.reset,
            "render 10 s": lambda: plugin.render(duration=10),
            f"scan {len(modules)} modules": lambda: list(scan(modules)),
        }
        print_table(("Work", "Time"), compare(work).items())


def main(arguments: Sequence[str]) -> None:
    paths = [Path(each).resolve() for each in arguments] or list(PLUGINS)
    print(describe_machine(), end="\n\n")
    with scratch():
        for path in paths:
            round_trips(path)
        other_costs(paths[0])


if __name__ == "__main__":
    if sys.argv[1:2] == ["--serve"]:
        serve(*sys.argv[2:])
    else:
        main(sys.argv[1:])
