"""`vstpreset render`"""

import os
from typing import Annotated

from vstpreset.authoring.capture import is_taken
from vstpreset.authoring.setup import prepare
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.results import Outcome
from vstpreset.system.errors import UsageError
from vstpreset.system.files import system_path
from vstpreset.system.saving import NOT_REPLACED, save

from .. import hosting, options, output
from ..declaring import option, with_groups

# A preset's impulse response or samples may load in the background, and nothing shows when.
_LOADING_SECONDS = 0.5
_FIGURES = ("channels", "frames", "sample_rate", "peak", "latency")


@with_groups
def command(
    spec: hosting.PluginOrPreset,
    path: Annotated[str, option("--output -o WAV", "The file to write.")],
    *,
    start: hosting.Start,
    midi: Annotated[str | None, option("--midi FILE", "A MIDI file to play.")] = None,
    mpe: Annotated[
        bool | None, option("--mpe/--no-mpe", "Whether the MIDI file uses MPE. Default: detect it.")
    ] = None,
    audio: Annotated[str | None, option("--input FILE", "An audio file to process.")] = None,
    sidechain: Annotated[str | None, option("--sidechain FILE", "Audio for the sidechain.")] = None,
    duration: Annotated[
        float | None,
        option("--duration SECONDS", "How long to play. Default: all of the input.", min=0.001),
    ] = None,
    tail: Annotated[
        float | None,
        option(
            "--tail SECONDS", "How long to record after that. Default: until the sound ends.", min=0
        ),
    ] = None,
    sample_rate: Annotated[
        int | None,
        option(
            "--sample-rate HZ",
            "The sample rate. Default: that of --input, or 48000.",
            min=1000,
            max=768000,
        ),
    ] = None,
    block_size: Annotated[
        int, option("--block-size N", "The buffer size, in samples.", min=1, max=65536)
    ] = 512,
    tempo: Annotated[
        float | None, option("--tempo BPM", "The tempo. Default: the MIDI file's, or 120.", min=1)
    ] = None,
    bus: Annotated[
        int, option("--bus N", "Which of the outputs to record. The main one is 0.")
    ] = 0,
    bits: Annotated[int, option("--bits 16|24|32", "The bit depth; 32 is floating point.")] = 32,
    plugin_class: options.PluginClassName = None,
    plugin_format: hosting.Format = None,
    force: options.Force = False,
    dry_run: options.DryRun = False,
    settings: options.Host,
    db: options.Database = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """With no --midi or --input, an instrument plays a short phrase and an effect gets a test
    signal.
    """
    # These load numpy, which the help does not need.
    from vstpreset.host.audio.audio_files import WAV_SUBTYPES, read_audio, wav_bytes
    from vstpreset.host.audio.midi_files import read_midi
    from vstpreset.host.recording import RecordingOptions, decibels, record

    options.require_finite(duration=duration, tail=tail, tempo=tempo)
    if bits not in WAV_SUBTYPES:
        raise UsageError(f"--bits takes 16, 24 or 32, not {bits}")
    name, suffix = os.path.splitext(os.path.basename(path))
    if suffix.lower() != ".wav":
        raise UsageError("the output's name must end in .wav", path=path)
    named, setup = start.with_argument(spec)
    if is_taken(path):
        _refuse_to_replace(path, audio, sidechain)
        if not force:
            skipped = Outcome(spec, name, path, "skipped", notes=(NOT_REPLACED,))
            blank: dict[str, object] = dict.fromkeys(_FIGURES)
            hosting.print_saved(skipped, blank | {"warnings": []}, "", as_json, dry_run)
            return
    is_loading = setup.preset is not None or setup.program is not None
    recording_options = RecordingOptions(
        score=None if midi is None else read_midi(midi),
        input=None if audio is None else read_audio(audio, duration),
        sidechain=None if sidechain is None else read_audio(sidechain, duration),
        duration=duration,
        tail=tail,
        sample_rate=sample_rate,
        block_size=block_size,
        tempo=tempo,
        bus=bus,
        mpe=mpe,
        wait=max(_LOADING_SECONDS - settings.settle, 0.0) if is_loading else 0.0,
    )
    found = hosting.find_plugin(named, plugin_class, setup, plugin_format, db, settings, dry_run)
    with found.open() as plugin:
        warnings = prepare(plugin, found.setup).warnings
        recording = record(plugin, recording_options)
    status, remark = save(path, wav_bytes(recording.sound, bits), force=force, dry_run=dry_run)
    outcome = Outcome(
        spec,
        name,
        path,
        status,
        notes=(remark,) if remark else (),
        plugin=PluginRef.of(plugin.plugin_class),
    )
    (channels, frames), rate = recording.sound.samples.shape, recording.sound.sample_rate
    figures = (channels, frames, rate, recording.peak, recording.latency)
    summary = (
        f"{frames / rate:.2f} s, {output.counted(channels, 'channel')}, {rate} Hz, "
        f"peak {decibels(recording.peak):.1f} dB"
    )
    warnings += recording.warnings
    facts = dict(zip(_FIGURES, figures, strict=True), warnings=warnings)
    hosting.print_saved(outcome, facts, summary, as_json, dry_run)
    hosting.warn(warnings)


def _refuse_to_replace(path: str, *inputs: str | None) -> None:
    native = system_path(path)
    for source in map(system_path, filter(None, inputs)):
        if os.path.exists(source) and os.path.exists(native) and os.path.samefile(source, native):
            raise UsageError(f"{path} is an input, and is not replaced; give -o another name")
