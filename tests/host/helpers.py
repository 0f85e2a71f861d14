import numpy as np
import psutil

from vstpreset import Vst3Preset


def state(plugin, values="", *, name=None):
    """A preset for one of our test plugins, from text such as "0=0.5 3=1"."""
    lines = [name or plugin.plugin_class.name, *values.split(), ""]
    return Vst3Preset(plugin.plugin_class.id, "\n".join(lines).encode())


def saved(plugin):
    """The values in the state that one of our test plugins' processors saves."""
    return values_in(plugin.capture().component)


def values_in(text):
    return {
        int(key): float(value) for key, value in (line.split(b"=") for line in text.split()[1:])
    }


def random_values(plugin, random):
    return {
        each.id: random.randint(0, steps) / steps if (steps := each.step_count) else random.random()
        for each in plugin.parameters
        if each.replayable
    }


def settings(plugin, values=None):
    values = plugin.values() if values is None else values
    return {each.id: values[each.id] for each in plugin.parameters if each.replayable}


def noise(channels, frames, seed=0):
    return np.random.default_rng(seed).uniform(-0.5, 0.5, (channels, frames)).astype(np.float32)


def worker_of(plugin):
    return psutil.Process(plugin._supervisor.worker.pid)
