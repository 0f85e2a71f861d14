"""Loading a preset into its plugin, to hear it or to read its values."""

import contextlib
from collections.abc import Iterator

import numpy as np

from vstpreset.authoring.setup import Setup, prepare
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.host import Plugin, Reading
from vstpreset.host.audio.audio_files import Sound
from vstpreset.host.recording import DEFAULT_SAMPLE_RATE, RecordingOptions, decibels, record
from vstpreset.migration.playable import playable
from vstpreset.system.errors import ConversionError
from vstpreset.system.host_settings import HostSettings
from vstpreset.system.notes import Note, with_flags
from vstpreset.web.audio import encode
from vstpreset.web.previews.cache import Preview
from vstpreset.web.previews.loop import music_loop
from vstpreset.web.previews.plugin_choice import Playable

_TAIL_SECONDS = 2.5
_FADE_SECONDS = 0.3
_AUDIBLE = 1e-4
_TAKES = 3


class Renderer:
    """Each preset gets new processes. A used one may hold an old binary, or a preset's traces."""

    def __init__(self, db: str, settings: HostSettings) -> None:
        self._db, self._settings = db, settings

    def preview(self, chosen: Playable) -> Preview:
        with self._loaded(chosen) as (plugin, notes):
            is_effect = "instrument" not in plugin.plugin_class.category.lower() and any(
                (bus.media, bus.direction) == ("audio", "input") and bus.channels
                for bus in plugin.buses()
            )
            loop = music_loop(DEFAULT_SAMPLE_RATE) if is_effect else None
            sound = _valid_sound(plugin, RecordingOptions(input=loop, tail=_TAIL_SECONDS))
        sound, remarks = _for_listening(sound)
        return Preview(encode(sound), PluginRef.of(chosen.plugin).title, (*notes, *remarks))

    def readings(self, chosen: Playable) -> list[Reading]:
        hidden = {"hidden", "midi-proxy", "read-only", "program-change"}
        with self._loaded(chosen) as (plugin, _):
            return [each for each in plugin.readings() if hidden.isdisjoint(each.parameter.flags)]

    @contextlib.contextmanager
    def _loaded(self, chosen: Playable) -> Iterator[tuple[Plugin, list[str]]]:
        """As `convert` would write it, if it is not the plugin's own."""
        preset, notes = playable(chosen.preset, chosen.plugin, self._db, self._settings)
        with Plugin(chosen.plugin.path, chosen.plugin.id, self._settings) as plugin:
            warnings = prepare(plugin, Setup(preset)).warnings
            yield plugin, list(map(with_flags, (*notes, *warnings)))


def _valid_sound(plugin: Plugin, options: RecordingOptions) -> Sound:
    """A plugin that reads memory it never set may give NaN in one take, and none in the next."""
    for _ in range(_TAKES):
        recording = record(plugin, options)
        if not any(warning.code == "invalid-samples" for warning in recording.warnings):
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
        advice = "It may lack its samples, or need {@settle}, {@editor=True} or other notes."
        raise ConversionError(Note("silent", advice), "silent")
    fade = round(_FADE_SECONDS * rate)
    samples = samples[:, : audible[-1] + 1 + fade]
    samples[:, -fade:] *= np.linspace(1, 0, fade, dtype=np.float32)[-samples.shape[1] :]
    return Sound(samples, rate), notes
