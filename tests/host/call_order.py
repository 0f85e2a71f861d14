"""The order of a host's calls, from a test plugin's trace, in a form that hosts can agree on."""

from itertools import groupby

from vstpreset.host import open_plugin

# Hosts differ in the order of these.
_SET_UP = {"setBusArrangements", "activateBus", "setupProcessing", "setSampleRate", "setBlockSize"}
_CREATION = {"initialize", "setComponentHandler", "connect"}
_LOADING = {"setState", "setComponentState"}


def of_last_instance(trace):
    """The steps up to its first state, each once, and then those up to the next block."""
    calls = [line.removesuffix(" other-thread") for line in trace]
    born = ("processor.initialize", "effect.initialize")
    calls = calls[max(at for at, call in enumerate(calls) if call in born) :]
    loaded = next(at for at, call in enumerate(calls) if _name(call) == "setState")
    played = next(at for at in range(loaded, len(calls)) if _name(calls[at]) == "process")
    before = [call for call in dict.fromkeys(calls[:loaded]) if _name(call) in _CREATION | _SET_UP]
    steps = []
    for is_set_up, group in groupby(before, lambda call: _name(call) in _SET_UP):
        steps += (sorted if is_set_up else list)(group)
    loading = (call.split()[0] for call in calls[loaded:played] if _name(call) in _LOADING)
    return [*steps, _switches(calls[:loaded]), *dict.fromkeys(loading), _switches(calls[:played])]


def ours(path, name, plugin_trace):
    """The order in the instance that is given a preset, and in the one that renders it."""
    with open_plugin(path, name) as plugin:
        plugin.restore(plugin.apply({0: 0.25}).preset)
        with_preset = of_last_instance(plugin_trace())
        plugin.render([[1.0]], lead_in=0.1)
        return with_preset, of_last_instance(plugin_trace())


def _name(call):
    return call.split()[0].partition(".")[2]


def _switches(calls):
    """Whether it is active and processing after these calls."""
    switched = (call for call in calls if _name(call) in ("setActive", "setProcessing"))
    return dict(call.split() for call in switched)
