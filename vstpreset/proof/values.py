"""Are the values right? It compares all that the plugin has, as it is after the load."""

from vstpreset.format.framings import bare_payload
from vstpreset.format.presets import Preset
from vstpreset.host import Snapshot
from vstpreset.proof.state import listed_values
from vstpreset.proof.tester import Tester, Values

# More than these at their initial value is a state that was not read, and no fault of a display.
_MOST_UNSHOWN = 3


def wrong_values(tester: Tester, wanted: Values) -> tuple[dict[int, str], list[int]]:
    """What the plugin now shows otherwise than `wanted`, and the parameters that it cannot show.

    A setting that is not wanted should be as it was at first.
    """
    now = tester.now.values
    keys = [
        key
        for key in tester.settings
        if not tester.agree(key, wanted[key] if key in wanted else tester.start(key), now.get(key))
    ]
    stuck = [key for key in keys if tester.now.values.get(key) == tester.start(key)]
    unknown = [key for key in stuck if len(stuck) <= _MOST_UNSHOWN and not tester.is_shown(key)]
    keys = [key for key in keys if key not in unknown]
    if not keys:
        return {}, unknown
    got = {key: _in_range(tester.now.values.get(key, 0.0)) for key in keys}
    should = {key: _in_range(wanted.get(key, tester.start(key))) for key in keys}
    shown = dict(zip(keys, map(str, tester.plugin.readings(got)), strict=True))
    meant = texts(tester, should)
    # A plugin may round a value that it calls continuous; its own text then says so.
    same = [key for key in keys if shown[key] == meant[key]]
    far = texts(tester, {key: 0.75 if should[key] < 0.5 else 0.25 for key in same})
    wrong = {}
    for key in sorted(keys, key=lambda key: "bypass" not in tester.parameters[key].flags):
        name = tester.parameters[key].name
        if key not in same:
            wrong[key] = f"{name} is {shown[key]} and should be {meant[key]}"
        elif far[key] == meant[key]:  # it shows the value that it has, whichever is asked for
            wrong[key] = f"{name} is at {got[key]:.3f} and should be at {should[key]:.3f}"
    return wrong, unknown


def holds_more_than_values(tester: Tester, preset: Preset) -> bool:
    """Whether the plugin's state is still not the initial one once the values are put back."""
    if listed_values(preset) is not None:
        return False
    values = tester.hold(preset).values
    back = {key: tester.start(key) for key in filter(tester.is_movable, tester.changed())}
    rest = tester.edit(back)
    if not tester.has_new_bytes():
        return not tester.is_steady
    # The control: the same moves without the preset, as a value may come back a bit off.
    tester.reset()
    tester.edit({key: values[key] for key in back if key in values})
    return bare_payload(tester.edit(back).preset) != bare_payload(rest.preset)


def is_bypassed(tester: Tester, loaded: Snapshot, wanted: Values | None = None) -> bool:
    """Whether the plugin's bypass has come on unasked."""
    parameters = tester.parameters
    keys = (key for key in tester.changed(loaded) if "bypass" in parameters[key].flags)
    return any(loaded.values.get(key, 0.0) >= 0.5 > (wanted or {}).get(key, 0.0) for key in keys)


def texts(tester: Tester, values: Values) -> dict[int, str]:
    askable = {key: value for key, value in values.items() if can_display(tester, key)}
    readings = tester.plugin.readings(askable) if askable else []
    shown = {reading.parameter.id: str(reading) for reading in readings}
    return {key: shown.get(key, f"at {value:.3f}") for key, value in values.items()}


def can_display(tester: Tester, key: int) -> bool:
    """Whether it may be asked for any value's text. A VST2 shows only the value that it has."""
    return tester.plugin.plugin_class.format == "VST3" or tester.is_movable(key)


def _in_range(value: float) -> float:
    return min(value, 1.0) if value >= 0 else 0.0
