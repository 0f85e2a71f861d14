"""A controller's parameters."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

from vstpreset.host.description import MidiMapping, Parameter
from vstpreset.host.trace import calling
from vstpreset.host.vst3 import abi, interfaces
from vstpreset.host.vst3.attributes import write_text
from vstpreset.host.vst3.parts import Parts
from vstpreset.host.worker.native import Native, ffi, new, wide_text

# VST3 has no MIDI controllers, so frameworks add a parameter for each one on each channel.
_FEWEST_PROXIES = 128
_CHANNELS = 16


class Parameters:
    """What the controller declared at one time. When it declares anew, make another."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._controller = parts.controller
        self.all = self._mark_proxies(tuple(self._declared()))
        self.by_id = {parameter.id: parameter for parameter in self.all}
        self.replayable = {parameter.id for parameter in self.all if parameter.replayable}
        self.selectors = {each.id for each in self.all if "program-change" in each.flags}
        self._readable = [each.id for each in self.all if "midi-proxy" not in each.flags]
        self._get: Native = self._controller and self._controller.untraced("getParamNormalized")
        self._put: Native = self._controller and self._controller.untraced("setParamNormalized")

    def _declared(self) -> Iterable[Parameter]:
        controller, flag_sets = self._controller, dict[int, frozenset[str]]()
        for index in range(controller.getParameterCount() if controller else 0):
            if (
                controller
                and controller.getParameterInfo(index, info := new(abi.ParameterInfo)) == abi.OK
            ):
                if info.flags not in flag_sets:
                    flag_sets[info.flags] = abi.flag_names(abi.PARAMETER_FLAGS, info.flags)
                yield Parameter(
                    id=info.id,
                    name=wide_text(info.title).strip(),
                    short_name=wide_text(info.shortTitle).strip(),
                    units=wide_text(info.units).strip(),
                    step_count=max(info.stepCount, 0),
                    default=info.defaultNormalizedValue,
                    unit_id=info.unitId,
                    flags=flag_sets[info.flags],
                )

    def _mark_proxies(self, declared: tuple[Parameter, ...]) -> tuple[Parameter, ...]:
        if len(declared) < _FEWEST_PROXIES:
            return declared
        uses = Counter(mapping.parameter_id for mapping in self.midi_mappings)
        proxies = uses.keys() & {
            each.id
            for each in declared
            if "hidden" in each.flags or "automatable" not in each.flags
        }
        # Older frameworks call them automatable. They show by filling a channel, one to each.
        by_channel = defaultdict(set)
        for bus, channel, _, key in self.midi_mappings:
            if uses[key] == 1:
                by_channel[bus, channel].add(key)
        proxies.update(*(keys for keys in by_channel.values() if len(keys) >= _FEWEST_PROXIES))
        if len(proxies) < _FEWEST_PROXIES:
            return declared
        marked: dict[int, Parameter] = {}
        for each in declared:
            if (first := marked.get(each.id)) and first.name != each.name:
                # A proxy has a setting's id. The setting can be read, but an edit is sent as MIDI.
                marked[each.id] = first._replace(flags=first.flags - {"automatable", "midi-proxy"})
            else:
                is_proxy = each.id in proxies
                marked[each.id] = (
                    each._replace(flags=each.flags | {"midi-proxy"}) if is_proxy else each
                )
        return tuple(marked.values())

    @cached_property
    def midi_mappings(self) -> tuple[MidiMapping, ...]:
        mapping, found = self._parts.extension(interfaces.IMidiMapping), ffi.new("uint32_t*")
        if not mapping:
            return ()
        return tuple(
            MidiMapping(bus, channel, number, found[0])
            for bus in range(self._parts.component.getBusCount(abi.EVENT, abi.INPUT))
            for channel in range(_CHANNELS)
            for number in range(abi.PITCH_BEND + 1)
            if mapping.getMidiControllerAssignment(bus, channel, number, found) == abi.OK
            and found[0] != abi.NO_PARAMETER
        )

    def values(self, ids: Iterable[int] | None = None) -> dict[int, float]:
        if not self._controller:
            return {}
        get, this = self._get, self._controller.pointer
        calling(b"IEditController::getParamNormalized")
        return {key: get(this, key) for key in (self._readable if ids is None else ids)}

    def step(self, parameter: Parameter) -> int:
        return parameter.step(self.values([parameter.id])[parameter.id])

    def show(self, values: Mapping[int, float]) -> None:
        """Tell the controller of values that the processor has."""
        if self._controller:
            put, this = self._put, self._controller.pointer
            for key, value in values.items():
                calling(b"IEditController::setParamNormalized")
                put(this, key, value)

    def edit(self, values: Mapping[int, float]) -> None:
        """Tell the controller of values that the user has chosen."""
        editing = self._parts.extension(interfaces.IEditControllerHostEditing)
        if not editing:
            self.show(values)
            return
        for key, value in values.items():
            editing.beginEditFromHost(key)
            self.show({key: value})
            editing.endEditFromHost(key)

    def text(self, key: int, normalized: float) -> str:
        text = ffi.new(abi.STRING)
        if (
            self._controller
            and self._controller.getParamStringByValue(key, normalized, text) == abi.OK
        ):
            return wide_text(text).strip()
        return f"{self.to_plain(key, normalized):g}"

    def parse(self, key: int, text: str) -> float | None:
        typed, value = ffi.new(abi.STRING), ffi.new("double*")
        write_text(text, typed)
        if self._controller and self._controller.getParamValueByString(key, typed, value) == abi.OK:
            return float(value[0])
        return None

    def to_plain(self, key: int, normalized: float) -> float:
        controller = self._controller
        return (
            float(controller.normalizedParamToPlain(key, normalized)) if controller else normalized
        )

    def to_normalized(self, key: int, plain: float) -> float:
        controller = self._controller
        return float(controller.plainParamToNormalized(key, plain)) if controller else plain

    def remap(self, old_class_id: str, old_ids: Iterable[int]) -> dict[int, int]:
        remap, found = self._parts.extension(interfaces.IRemapParamID), ffi.new("uint32_t*")
        old_class = abi.id_to_memory(old_class_id)
        return {
            old_id: found[0]
            for old_id in old_ids
            if remap
            and remap.getCompatibleParamID(old_class, old_id, found) == abi.OK
            and found[0] in self.by_id
        }
