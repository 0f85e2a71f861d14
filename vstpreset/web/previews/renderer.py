"""Loading a preset into its plugin, to hear it or to read its values."""

import contextlib
import os
import tempfile
from collections.abc import Iterator

import numpy as np

from vstpreset.authoring.setup import Setup, prepare
from vstpreset.format.plugin_class import PluginClass
from vstpreset.format.presets import Preset, UnidentifiedState
from vstpreset.format.reading import read
from vstpreset.format.vst2 import Vst2Bank
from vstpreset.host import Plugin, PluginError, Reading
from vstpreset.host.audio.audio_files import Sound
from vstpreset.host.audio.recording import DEFAULT_SAMPLE_RATE, RecordingOptions, decibels, record
from vstpreset.migration.options import Options
from vstpreset.migration.pipeline import Pipeline
from vstpreset.system.errors import ConversionError
from vstpreset.system.host_settings import HostSettings
from vstpreset.web.audio import encode
from vstpreset.web.previews.cache import Preview
from vstpreset.web.previews.loop import music_loop
from vstpreset.web.previews.plugin_choice import Playable

_TAIL_SECONDS = 2.5
_FADE_SECONDS = 0.3
_AUDIBLE = 1e-4
_TAKES = 3
_PRESET = "preset"


class Renderer:
    """Each preset gets new processes. A used one may hold an old binary, or a preset's traces."""

    def __init__(self, db: str, settings: HostSettings) -> None:
        self._db, self._settings = db, settings

    def preview(self, playable: Playable) -> Preview:
        with self._loaded(playable) as (plugin, notes):
            is_effect = "instrument" not in plugin.plugin_class.category.lower() and any(
                (bus.media, bus.direction) == ("audio", "input") and bus.channels
                for bus in plugin.buses()
            )
            loop = music_loop(DEFAULT_SAMPLE_RATE) if is_effect else None
            sound = _valid_sound(plugin, RecordingOptions(input=loop, tail=_TAIL_SECONDS))
        sound, remarks = _for_listening(sound)
        return Preview(encode(sound), title(playable.plugin), (*notes, *remarks))

    def readings(self, playable: Playable) -> list[Reading]:
        hidden = {"hidden", "midi-proxy", "read-only", "program-change"}
        with self._loaded(playable) as (plugin, _):
            return [each for each in plugin.readings() if hidden.isdisjoint(each.parameter.flags)]

    @contextlib.contextmanager
    def _loaded(self, playable: Playable) -> Iterator[tuple[Plugin, list[str]]]:
        preset, wanted, needs_conversion = playable
        preset, notes = self._convert(playable) if needs_conversion else (preset, [])
        with Plugin(wanted.path, wanted.id, self._settings) as plugin:
            try:
                warnings = prepare(plugin, Setup(preset, _PRESET)).warnings
            except PluginError as error:
                raise type(error)(_unprefixed(str(error))) from None
            except ConversionError as error:
                raise ConversionError(_unprefixed(str(error)), error.cause) from None
            yield plugin, notes + list(map(_unprefixed, warnings))

    def _convert(self, playable: Playable) -> tuple[Preset, list[str]]:
        """As `convert --plugin auto` does, so that what is heard is what that would write."""
        preset = playable.preset
        if isinstance(preset, UnidentifiedState) and playable.plugin.format == "VST3":
            preset = preset.identify(playable.plugin.id)
        timeout, settle, editor = self._settings
        with tempfile.TemporaryDirectory(prefix="vstpreset-preview-") as folder:
            source = os.path.join(folder, _PRESET)
            preset.write(source)
            options = Options(
                source,
                os.path.join(folder, "converted"),
                to="vstpreset" if playable.plugin.format == "VST3" else "fxp",
                plugin="auto",
                timeout=timeout,
                settle=settle,
                editor=editor,
                jobs=1,
                db=self._db,
            )
            result, *others = Pipeline(options).results()
            if result.status == "failed" or result.output is None:
                message = _unprefixed(result.message.removeprefix(f"{source}: "))
                raise ConversionError(message, result.cause or "other")
            notes = ["converted for this plugin, so it may sound different from the original"]
            if others and isinstance(preset, Vst2Bank):
                notes.append("this is the first program of the bank")
            return read(result.output), notes


def title(plugin: PluginClass) -> str:
    return f"{plugin.name} ({plugin.format})"


def _unprefixed(message: str) -> str:
    return message.removeprefix(f"{_PRESET}: ")


def _valid_sound(plugin: Plugin, options: RecordingOptions) -> Sound:
    """A plugin that reads memory it never set may give NaN in one take, and none in the next."""
    for _ in range(_TAKES):
        recording = record(plugin, options)
        if not any("NaN" in warning for warning in recording.warnings):
            return recording.sound
    message = f"{plugin.plugin_class.name} put out invalid samples (NaN) in each of {_TAKES} takes"
    raise ConversionError(message, "other")


def _for_listening(sound: Sound) -> tuple[Sound, list[str]]:
    """Stereo at most, never over full scale, and ending where the sound does."""
    samples, rate, notes = sound.samples[:2].copy(), sound.sample_rate, []
    if len(sound.samples) > 2:
        notes.append(f"these are the first two of its {len(sound.samples)} channels")
    if (peak := float(np.abs(samples).max())) > 1:
        samples /= peak
        notes.append(f"it peaks at {decibels(peak):+.1f} dB, and was turned down by as much")
    audible = np.flatnonzero((np.abs(samples) > _AUDIBLE).any(axis=0))
    if not len(audible):
        # As a failure it is not cached, and is heard once a sampler has found its sounds.
        advice = "It may lack its samples, or need --settle, --editor or other notes."
        raise ConversionError(advice, "silent")
    fade = round(_FADE_SECONDS * rate)
    samples = samples[:, : audible[-1] + 1 + fade]
    samples[:, -fade:] *= np.linspace(1, 0, fade, dtype=np.float32)[-samples.shape[1] :]
    return Sound(samples, rate), notes
