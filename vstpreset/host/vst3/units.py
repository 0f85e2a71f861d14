"""Units, their program lists, and the data that can be saved from either."""

import string

from vstpreset.format import ProgramData
from vstpreset.host.description import Exportable, Parameter, Program, ProgramList, Unit
from vstpreset.host.errors import PluginError, StateRefusedError
from vstpreset.host.vst3 import abi, interfaces
from vstpreset.host.vst3.parameters import Parameters
from vstpreset.host.vst3.parts import Parts
from vstpreset.host.vst3.stream import Stream, Tags
from vstpreset.host.worker.native import Native, ffi, new, wide_text

DATA_KIND_TAG = "ProgramDataKind"
"""A Prog chunk does not say whether its id is a list's or a unit's, so our presets add a tag."""

_ATTRIBUTES = (
    "MusicalInstrument",
    "MusicalStyle",
    "MusicalCharacter",
    "MusicalCategory",
    "Comment",
)
_PITCHES = _MIDI_PROGRAMS = 128


class Units:
    def __init__(self, parts: Parts, parameters: Parameters) -> None:
        self._parameters = parameters
        self._info = parts.extension(interfaces.IUnitInfo)
        self._list_data = parts.extension(interfaces.IProgramListData, of_component=True)
        self._unit_data = parts.extension(interfaces.IUnitData, of_component=True)

    def units(self) -> tuple[Unit, ...]:
        return tuple(
            Unit(
                id=unit.id,
                parent_id=None if unit.parentUnitId == abi.NO_ID else unit.parentUnitId,
                name=wide_text(unit.name),
                program_list_id=None if unit.programListId == abi.NO_ID else unit.programListId,
                has_data=self._unit_has_data(unit.id),
            )
            for unit in self._each("getUnitCount", "getUnitInfo", abi.UnitInfo)
        )

    def program_lists(self) -> tuple[ProgramList, ...]:
        selectors, lists = self.selectors(), []
        for declared in self._lists():
            selector = selectors.pop(declared.id, None)
            programs = tuple(
                self._program(declared.id, number) for number in range(declared.programCount)
            )
            if selector and self._stands_for_midi(selector, programs):
                continue
            lists.append(
                ProgramList(
                    id=declared.id,
                    name=wide_text(declared.name),
                    programs=programs,
                    selectable=selector is not None,
                    has_data=self._list_has_data(declared.id),
                    parameter_id=selector.id if selector else None,
                )
            )
        for list_id, selector in selectors.items():
            steps = selector.step_count
            programs = tuple(
                Program(self._parameters.text(selector.id, step / (steps or 1)))
                for step in range(steps + 1)
            )
            lists.append(ProgramList(list_id, selector.name, programs, parameter_id=selector.id))
        return tuple(lists)

    def _stands_for_midi(self, selector: Parameter, programs: tuple[Program, ...]) -> bool:
        """Whether it is a list that clap-wrapper adds to each channel, for MIDI program changes.

        VST3 has none. The programs are bare numbers, and the unit holds only that and proxies.
        """
        if len(programs) != _MIDI_PROGRAMS or selector.unit_id == abi.ROOT_UNIT:
            return False
        unit = [each for each in self._parameters.all if each.unit_id == selector.unit_id]
        others = ["midi-proxy" in each.flags for each in unit if each.id != selector.id]
        names = {each.name.rstrip(string.digits) for each in programs}
        return bool(others) and all(others) and len(names) == 1

    def selectors(self, unit_id: int | None = None) -> dict[int, Parameter]:
        """The program-change parameter of each list, under a made-up id where it has no list.

        Of units that share a list, `unit_id` counts, or else the first.
        """
        sizes = {declared.id: declared.programCount for declared in self._lists()}
        list_of_unit = {unit.id: unit.program_list_id for unit in self.units()}
        found: dict[int, Parameter] = {}
        unlisted = []
        for parameter in self._parameters.all:
            if "program-change" in parameter.flags:
                list_id = list_of_unit.get(parameter.unit_id)
                if list_id is None or list_id not in sizes:
                    unlisted.append(parameter)
                elif list_id not in found or parameter.unit_id == unit_id != found[list_id].unit_id:
                    steps = parameter.step_count or max(sizes[list_id] - 1, 0)
                    found[list_id] = parameter._replace(step_count=steps)
        # Frameworks often declare both the list and its parameter, but no unit that joins them.
        for number, parameter in enumerate(unlisted):
            fitting = (
                key
                for key, size in sizes.items()
                if key not in found and size == parameter.step_count + 1
            )
            found[next(fitting, abi.NO_ID - number)] = parameter
        return found

    def save(self, item: Exportable) -> ProgramData:
        with Stream.open() as stream:
            result = abi.NO_INTERFACE
            if item.kind == "unit-data" and self._unit_data:
                result = self._unit_data.getUnitData(item.owner_id, stream.pointer)
            elif item.kind == "program-data" and self._list_data:
                result = self._list_data.getProgramData(item.owner_id, item.number, stream.pointer)
            if result != abi.OK:
                raise PluginError(f"would not save {item.name!r} ({abi.result_name(result)}).")
            return ProgramData(item.owner_id, stream.data)

    def destination(
        self, saved_id: int, tags: Tags, unit: int | None, slot: int | None
    ) -> tuple[int, int]:
        """Where a Prog chunk goes: a list and a slot, or a unit and `NO_ID`."""
        for_list, for_unit = self._list_has_data(saved_id), self._unit_has_data(saved_id)
        if for_list and for_unit:
            kind = tags().get(DATA_KIND_TAG)
            if kind is None and unit is None and slot is None:
                raise PluginError(
                    f"has both a program list and a unit with the preset's id, {saved_id}. "
                    "Say which is meant, by giving a slot or a unit."
                )
            for_list = kind == "program-data" if kind else slot is not None
        if for_list:
            return self._list_slot(saved_id, unit, slot)
        if not for_unit:
            raise StateRefusedError(
                f"takes no data for a program list or unit with the id {saved_id}."
            )
        if slot is not None:
            raise PluginError("cannot put a unit's data in a slot. Give a unit instead.")
        if unit is not None and not self._unit_has_data(unit):
            raise PluginError(f"has no unit {unit} that takes data. `inspect` lists its units.")
        return saved_id if unit is None else unit, abi.NO_ID

    def load(self, owner_id: int, slot: int, data: bytes, tags: Tags) -> None:
        with Stream.open(data, tags) as stream:
            result = abi.NO_INTERFACE
            if slot == abi.NO_ID and self._unit_data:
                result = self._unit_data.setUnitData(owner_id, stream.pointer)
            elif self._list_data:
                result = self._list_data.setProgramData(owner_id, slot, stream.pointer)
        if result != abi.OK:
            raise StateRefusedError(f"refuses this program data ({abi.result_name(result)}).")
        if self._info:
            with Stream.open(data, tags) as stream:
                self._info.setUnitProgramData(owner_id, slot, stream.pointer)

    def _list_slot(self, list_id: int, unit: int | None, slot: int | None) -> tuple[int, int]:
        if unit is not None:
            its_list = {each.id: each.program_list_id for each in self.units()}.get(unit)
            if its_list is None or not self._list_has_data(its_list):
                raise PluginError(f"has no unit {unit} with a program list that takes data.")
            list_id = its_list
        if slot is None:
            selector = self.selectors(unit).get(list_id)
            slot = self._parameters.step(selector) if selector else 0
        size = {each.id: each.programCount for each in self._lists()}.get(list_id, slot + 1)
        if not 0 <= slot < size:
            raise PluginError(f"has no slot {slot} in list {list_id}, whose size is {size}.")
        return list_id, slot

    def _each(self, count: str, get: str, layout: Native) -> list[Native]:
        return [
            item
            for index in range(getattr(self._info, count)() if self._info else 0)
            if getattr(self._info, get)(index, item := new(layout)) == abi.OK
        ]

    def _lists(self) -> list[Native]:
        return self._each("getProgramListCount", "getProgramListInfo", abi.ProgramListInfo)

    def _text(self, method: str, *arguments: object) -> str:
        text = ffi.new(abi.STRING)
        return wide_text(text) if getattr(self._info, method)(*arguments, text) == abi.OK else ""

    def _program(self, list_id: int, number: int) -> Program:
        has_pitches = self._info and self._info.hasProgramPitchNames(list_id, number) == abi.OK
        return Program(
            name=self._text("getProgramName", list_id, number).strip(),
            attributes={
                key: value
                for key in _ATTRIBUTES
                if (value := self._text("getProgramInfo", list_id, number, key.encode()))
            },
            pitch_names={
                pitch: name
                for pitch in range(_PITCHES if has_pitches else 0)
                if (name := self._text("getProgramPitchName", list_id, number, pitch))
            },
        )

    def _list_has_data(self, list_id: int) -> bool:
        return bool(self._list_data and self._list_data.programDataSupported(list_id) == abi.OK)

    def _unit_has_data(self, unit_id: int) -> bool:
        return bool(self._unit_data and self._unit_data.unitDataSupported(unit_id) == abi.OK)
