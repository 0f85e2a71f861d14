"""Did a state take effect? A plugin's own "OK" shows nothing, so the signs of it are looked for.

A sign is a change that the load makes: in the values, in the saved bytes, or in the probes, which
are parameters that we moved beforehand to see whether the preset puts them back. Signs count only
if nonsense in the preset's place would not leave the same ones.
"""

import contextlib
import dataclasses
import os
import re
from typing import Literal, NamedTuple, TypeAlias

from vstpreset.format.class_id import ClassId, format_code
from vstpreset.format.file_references import files_named
from vstpreset.format.framings import bare_payload, framing_of
from vstpreset.format.framings.envelope import open_envelope
from vstpreset.format.plugin_ref import PluginRef, Relation, relation
from vstpreset.format.presets import Preset
from vstpreset.format.vst2 import Vst2Bank, Vst2Preset, Vst2Program
from vstpreset.format.vst3 import Vst3Preset
from vstpreset.host import PluginDiedError, Snapshot, StateRefusedError
from vstpreset.proof.tester import Tester, listed
from vstpreset.results import MISSING_FILES
from vstpreset.system.errors import ConversionError
from vstpreset.system.files import system_path
from vstpreset.system.notes import Note

Sign: TypeAlias = Literal["new values", "new bytes", "probes return"]

LOADING_ADVICE = Note(
    "loads-slowly",
    "If the plugin loads presets slowly, add `{@settle=2}`. "
    "If it loads them only after its window has been open, add {@editor=True}",
)

# Zeros first: taken for a length, they allocate nothing.
_NONSENSE = (b"\0", b"Nothing in this sentence is a preset. ")
_WORD = re.compile(rb"(?<![\w+/.])[A-Za-z][a-z]{2,24}(?:[A-Z_][a-z]+)*(?![\w+/])")
_NOT_TEXT = bytes((*range(1, 9), *range(14, 32), *range(128, 256)))
_MOST_TEXT_BYTES = 4 << 20


class Trial(NamedTuple):
    loaded: Snapshot
    """The plugin once it had been given the preset."""
    offered: bytes
    saved: bytes
    """The plugin's own bytes, without framing, in the preset and in what it then saved."""
    signs: frozenset[Sign]
    inherited: tuple[int, ...] = ()
    """Parameters that the preset leaves as they were."""


class StateTest:
    def __init__(self, tester: Tester) -> None:
        self.tester = tester
        self._own = _content(tester.initial.preset)
        self._controls: dict[object, tuple[frozenset[Sign], bool]] = {}
        self._harmless_growths: set[int] = set()
        self._last_was_whole = True

    def prove(self, preset: Preset) -> Trial:
        """The trial of a preset that demonstrably takes effect. Raises for any other."""
        self.check_origin(preset)
        trial = self.run(preset)
        self.judge(preset, trial)
        return trial

    def run(self, preset: Preset) -> Trial:
        """The trial of a preset, with the signs that it leaves and no verdict on them."""
        trial = (self._short(preset) if self._last_was_whole else None) or self._long(preset)
        self._last_was_whole = not trial.inherited
        return trial

    def judge(self, preset: Preset, trial: Trial) -> None:
        """Raises unless the signs are the preset's doing."""
        tester, name, signs = self.tester, self.tester.name, trial.signs
        offered, saved = trial.offered, trial.saved
        if not signs:
            is_default = offered == saved and not (tester.probes or tester.is_deaf)
            if is_default or self._gives_back_program(preset):
                return
            if tester.settings:
                raise ConversionError(f"{name} reports no error but ignores the preset", "ignored")
            reason = (
                f"{name} has no parameters, and nothing that it saves shows that it loaded the "
                "preset"
            )
            raise ConversionError(reason, "ignored")
        if offered != saved:
            self._check_content_arrived(preset, trial)
        if offered == self._own or self._is_in_a_known_form(preset, trial):
            return
        for filler in _NONSENSE:
            false_signs, comes_back = self._control(preset, filler)
            if not signs <= false_signs and "new values" not in signs & false_signs:
                continue
            if saved.startswith(offered) and (not comes_back or self._has_sane_values(trial)):
                continue
            if "new values" in false_signs:
                reason = f"{name} also accepts meaningless data, so it may not have read the preset"
                raise ConversionError(reason, "needs-plugin")
            effect = "goes to its defaults" if "probes return" in signs else "changes what it saves"
            reason = (
                f"{name} seems not to have read the preset: it only {effect}, as it does for "
                "meaningless data"
            )
            raise ConversionError(reason, "ignored")

    def check_origin(self, preset: Preset) -> None:
        """Raises if the VST2 id in a preset is not the one in the plugin's own state."""
        theirs, ours = vst2_content(preset), vst2_content(self.tester.initial.preset)
        about = self.tester.plugin.plugin_class
        if theirs is None or ours is None or about.format != "VST3":
            return
        plugin = PluginRef.of(about)._replace(vst2_id=ours.plugin_id)
        if relation(PluginRef.of(theirs), plugin) is Relation.FOREIGN:
            raise ConversionError(
                f"the preset is for the VST2 plugin {format_code(theirs.plugin_id)!r}, but "
                f"{about.name} saves presets for {format_code(ours.plugin_id)!r}",
                "foreign",
            )

    def warnings(self, preset: Preset, trial: Trial, *, is_own: bool = True) -> list[Note]:
        """Notes on what the plugin did not take. Dropped text counts only in its own preset."""
        name, found = self.tester.name, []
        if trial.inherited:
            unset = self.tester.names(trial.inherited)
            found.append(Note("unset", "the preset does not set: {names}", names=unset))
        offered, saved = trial.offered, trial.saved
        if missing := list(filter(_is_missing, files_named(offered))):
            template = "the preset names files that do not exist: {files}"
            found.append(Note(MISSING_FILES, template, files=listed(missing, 4)))
        if offered == saved:
            return found
        keys = _keys(trial)
        if unknown := keys[0] - keys[1]:
            template = "{name} does not know these settings: {keys}"
            names = listed(sorted(unknown))
            found.append(Note("unknown-settings", template, name=name, keys=names))
        elif is_own and offered[:4] == saved[:4] and (dropped := dropped_words(preset, trial)[0]):
            template = "{name} drops this text from the preset: {words}"
            found.append(Note("text-dropped", template, name=name, words=listed(dropped)))
        return found

    def _short(self, preset: Preset) -> Trial | None:
        """The trial from one load, or None if a probe stayed or the plugin added to the state."""
        tester = self.tester
        before, loaded = tester.rewind_and_offer(tester.probes, preset)
        offered, saved = _contents(preset, loaded)
        growth = len(saved) - len(offered)
        if growth > 0 and growth not in self._harmless_growths:
            return None
        if stayed := [
            key
            for key in tester.probes
            if tester.agree(key, before.values.get(key), loaded.values.get(key))
        ]:
            # A parameter with few steps is often marked with the very value that the preset has.
            if len(stayed) == len(tester.probes):
                return None
            if self._move_and_load(preset, stayed) != (stayed, []):
                return None
        signs: set[Sign] = {"probes return"} if tester.probes else set()
        if any(before.values.get(key) != loaded.values.get(key) for key in tester.changed()):
            signs.add("new values")
        elif offered != saved:
            return None
        elif tester.has_new_bytes():
            signs.add("new bytes")
        if not signs or (tester.is_steady and loaded.preset.payload == before.preset.payload):
            return None
        tester.holding = preset
        return Trial(loaded, offered, saved, frozenset(signs))

    def _long(self, preset: Preset) -> Trial:
        """The trial from loading it into a new instance, moving parameters, and loading again."""
        tester = self.tester
        loaded = tester.load(preset)
        changed, has_new_bytes = tester.changed(), tester.has_new_bytes()
        signs: set[Sign] = set()
        # A controller's state can move values while the processor takes nothing.
        if changed and (has_new_bytes or not (tester.is_steady and tester.probes)):
            signs.add("new values")
        offered, saved = _contents(preset, loaded)
        growth = len(saved) - len(offered)
        probes = [key for key in tester.probes if key in loaded.values]
        at_start = [
            key
            for key in filter(tester.is_movable, tester.settings)
            if key not in changed and "bypass" not in tester.parameters[key].flags
        ]
        # The others are moved only once the preset is seen to set something, and to lack something.
        keys = list(dict.fromkeys([*at_start, *probes])) if signs and growth > 0 else probes
        returned, stayed = self._move_and_load(preset, keys if probes else [])
        if (signs or returned) and (stayed or growth > 0) and not set(at_start) <= set(keys):
            stayed = self._move_and_load(preset, list(dict.fromkeys([*at_start, *probes])))[1]
        if not set(returned).isdisjoint(probes):
            signs.add("probes return")
        is_part = isinstance(preset, Vst3Preset) and preset.find("Comp") is None
        inherited = tuple(tester.held(stayed)) if signs and not is_part else ()
        if has_new_bytes and "new values" not in signs:
            tester.reset()  # which shows if it is only a clock that has moved on
            signs.update(["new bytes"] if tester.has_new_bytes(loaded) else [])
        if signs and not inherited:
            self._harmless_growths.add(growth)
        return Trial(loaded, offered, saved, frozenset(signs), inherited)

    def _move_and_load(self, preset: Preset, keys: list[int]) -> tuple[list[int], list[int]]:
        """The parameters that the preset brings back, and those that it does not."""
        tester, start = self.tester, self.tester.now.values
        if not keys:
            return [], []
        try:
            moved = tester.edit(tester.away(keys)).values
            again = tester.offer(preset).values
        except PluginDiedError:  # of the test's doing, since the preset has loaded before
            tester.load(preset)
            return [], []
        keys = [key for key in keys if not tester.agree(key, start.get(key), moved.get(key))]
        stayed = [key for key in keys if not tester.agree(key, start.get(key), again.get(key))]
        tester.edit({key: start[key] for key in stayed if key in start})
        return [key for key in keys if key not in stayed], stayed

    def _control(self, preset: Preset, filler: bytes) -> tuple[frozenset[Sign], bool]:
        """The signs of nonsense behind the preset's heading, and whether it is saved back."""
        payload, content = bytes(preset.payload or b""), _content(preset)
        if content not in payload or listed_values(preset) is not None:
            content = payload
        heading = content[:4] if self._starts_alike(content) else b""
        sizes = (len(payload) - len(content), len(content) == len(self._own))
        kind = (filler, type(preset), heading, sizes)
        if kind not in self._controls:
            state = payload.replace(content, (heading + filler * len(content))[: len(content)], 1)
            nonsense: Preset
            if isinstance(preset, Vst2Preset):
                nonsense = dataclasses.replace(preset, chunk=state)
            else:
                nonsense = Vst3Preset(ClassId(self.tester.plugin.plugin_class.id), state)
            self._controls[kind] = frozenset(), False
            growths = set(self._harmless_growths)
            with contextlib.suppress(ConversionError, StateRefusedError, PluginDiedError):
                trial = self._long(nonsense)
                self._controls[kind] = trial.signs, trial.saved.startswith(trial.offered)
            self._harmless_growths = growths
        return self._controls[kind]

    def _is_in_a_known_form(self, preset: Preset, trial: Trial) -> bool:
        """Whether it starts as the plugin's own states do and reads like one, or lists values."""
        values = listed_values(preset)
        if values is None:
            return self._starts_alike(trial.offered) and (
                (_is_text(trial.offered) and _is_text(self._own))
                or not self.tester.is_steady
                or any(
                    1e-6 < trial.loaded.values.get(key, 0) < 1
                    for key in self.tester.changed(trial.loaded)
                )
            )
        return listed_values(self.tester.initial.preset) is not None

    def _starts_alike(self, content: bytes) -> bool:
        return len(content) > 4 and any(content[:4]) and content[:4] == self._own[:4]

    def _has_sane_values(self, trial: Trial) -> bool:
        """Whether knobs could give these values. Text read as numbers is huge or tiny."""
        tester, values = self.tester, trial.loaded.values
        changed = {
            key: value
            for key, value in values.items()
            if key in tester.settings and not tester.agree(key, value, tester.start(key))
        }
        if not all(value == 0 or 1e-12 < value <= 1 for value in changed.values()):
            return False
        if any(0 < value < 1 for value in changed.values()):
            return True
        # A controller shows a value beyond the range as the end of it.
        return tester.set(changed).preset.payload == trial.loaded.preset.payload

    def _check_content_arrived(self, preset: Preset, trial: Trial) -> None:
        """Raises if its settings are lost: a mere reset or program change leaves signs too."""
        name = self.tester.name
        offered, saved = trial.offered, trial.saved
        keys = _keys(trial)
        is_lost = bool(keys[0]) and keys[0].isdisjoint(keys[1])
        if trial.signs == {"probes return"} and not keys[0]:
            dropped, kept = dropped_words(preset, trial)
            is_lost = len(dropped) > max(kept, 1)
        if is_lost:
            reason = f"{name} reports no error but has none of the preset's settings"
            raise ConversionError(reason, "ignored")
        for key in keys[0]:
            given, now, first = (_field(state, key) for state in (offered, saved, self._own))
            if given and now == first and 2 * len(now) > max(len(saved), 2 * len(given)):
                reason = f"{name} ignores the setting {key!r}, which is most of the preset"
                raise ConversionError(reason, "ignored")

    def _gives_back_program(self, preset: Preset) -> bool:
        """Whether it is program data that the plugin now holds, though in no selected slot."""
        if not isinstance(preset, Vst3Preset) or preset.component is not None:
            return False
        plugin = self.tester.plugin
        items = plugin.exportable("program-data") + plugin.exportable("unit-data")
        owned = (item for item in items if item.owner_id == preset.program_id)
        return any(plugin.export(item).payload == preset.payload for item in owned)


def vst2_content(preset: Preset) -> Vst2Program | Vst2Bank | None:
    """The preset if it is a VST2 one, or the one inside it."""
    return preset if isinstance(preset, Vst2Preset) else open_envelope(preset)


def listed_values(preset: Preset) -> dict[int, float] | None:
    """A VST2 preset's values by index, if it is values and not a chunk."""
    inner = vst2_content(preset)
    if inner is None or inner.chunk is not None:
        return None
    if isinstance(inner, Vst2Program):
        return dict(enumerate(inner.values))
    current = inner.current_program if 0 <= inner.current_program < len(inner.programs) else 0
    return listed_values(inner.programs[current]) if inner.programs else None


def _content(preset: Preset) -> bytes:
    return bytes(bare_payload(preset) or b"")


def _contents(preset: Preset, loaded: Snapshot) -> tuple[bytes, bytes]:
    offered = _content(preset)
    return offered, offered if preset.payload == loaded.preset.payload else _content(loaded.preset)


def _keys(trial: Trial) -> tuple[set[str], set[str]]:
    """The settings that were offered and that were kept, where the framework names them."""
    framing = framing_of(trial.loaded.preset)
    if framing is None:
        return set(), set()
    offered, kept = framing.keys_in(trial.offered), framing.keys_in(trial.saved)
    return (set(), set()) if offered is None or kept is None else (offered, kept)


def _is_missing(path: str) -> bool:
    # To look for a file on another computer, Windows would log in there.
    return not path.startswith(("\\\\", "//")) and not os.path.exists(system_path(path))


def _field(state: bytes, key: str) -> bytes:
    return (b"\0" + state).partition(b"\0%s\0" % key.encode())[2].partition(b"\0")[0]


def _is_text(state: bytes) -> bool:
    """Whether it is text, but for NULs between its fields and a short binary heading."""
    sample = state[:_MOST_TEXT_BYTES].replace(b"\0", b"")
    is_readable = len(sample.translate(None, _NOT_TEXT)) >= 0.9 * len(sample)
    return is_readable and 3 * len(sample) > 2 * len(state)


def dropped_words(preset: Preset, trial: Trial) -> tuple[list[str], int]:
    """The words of a text state that are not saved back, and the count of those that are."""
    if isinstance(preset, Vst2Bank) != isinstance(trial.loaded.preset, Vst2Bank):
        return [], 0
    offered, saved = trial.offered, trial.saved
    if not (_is_text(offered) and _is_text(saved)):
        return [], 0
    kept, words = saved.lower(), dict.fromkeys(_WORD.findall(offered))
    dropped = [word.decode() for word in words if word.lower() not in kept]
    return dropped, len(words) - len(dropped)
