"""`vstpreset render`"""

import os
from typing import TYPE_CHECKING, Annotated

import typer

from vstpreset.authoring.setup import prepare
from vstpreset.results import Result
from vstpreset.system.errors import FileError, UsageError
from vstpreset.system.files import system_path
from vstpreset.system.host_settings import DEFAULT_TIMEOUT
from vstpreset.system.saving import NOT_REPLACED, save

from .. import hosting, options, output
from ..results import print_results

if TYPE_CHECKING:
    from vstpreset.host.audio.recording import Recording

# A preset's impulse response or samples may load in the background, and nothing shows when.
_LOADING_SECONDS = 0.5


def command(
    spec: hosting.PluginSpec,
    path: Annotated[str, typer.Option("--output", "-o", metavar="WAV", help="The file to write.")],
    preset: hosting.PresetFile = None,
    unit: hosting.Unit = None,
    slot: hosting.Slot = None,
    program: hosting.Program = None,
    texts: hosting.Texts = None,
    normalized: hosting.Normalized = None,
    midi: Annotated[
        str | None, typer.Option("--midi", metavar="FILE", help="A MIDI file to play.")
    ] = None,
    mpe: Annotated[
        bool | None,
        typer.Option("--mpe/--no-mpe", help="Whether the MIDI file uses MPE. Default: detect it."),
    ] = None,
    audio: Annotated[
        str | None, typer.Option("--input", metavar="FILE", help="An audio file to process.")
    ] = None,
    sidechain: Annotated[
        str | None, typer.Option("--sidechain", metavar="FILE", help="Audio for the sidechain.")
    ] = None,
    duration: Annotated[
        float | None,
        typer.Option(
            "--duration",
            min=0.001,
            metavar="SECONDS",
            help="How long to play. Default: all of the input.",
        ),
    ] = None,
    tail: Annotated[
        float | None,
        typer.Option(
            "--tail",
            min=0,
            metavar="SECONDS",
            help="How long to record after that. Default: until the sound ends.",
        ),
    ] = None,
    sample_rate: Annotated[
        int | None,
        typer.Option(
            "--sample-rate",
            min=1000,
            max=768000,
            metavar="HZ",
            help="The sample rate. Default: that of --input, or 48000.",
        ),
    ] = None,
    block_size: Annotated[
        int,
        typer.Option(
            "--block-size", min=1, max=65536, metavar="N", help="The buffer size, in samples."
        ),
    ] = 512,
    tempo: Annotated[
        float | None,
        typer.Option(
            "--tempo", min=1, metavar="BPM", help="The tempo. Default: the MIDI file's, or 120."
        ),
    ] = None,
    bus: Annotated[
        int,
        typer.Option(
            "--bus", metavar="N", help="Which of the outputs to record. The main one is 0."
        ),
    ] = 0,
    bits: Annotated[
        int, typer.Option("--bits", metavar="16|24|32", help="The bit depth; 32 is floating point.")
    ] = 32,
    plugin_class: options.PluginClassName = None,
    plugin_format: hosting.Format = None,
    force: options.Force = False,
    dry_run: options.DryRun = False,
    timeout: options.Timeout = DEFAULT_TIMEOUT,
    settle: options.Settle = 0.0,
    editor: options.Editor = False,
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
    from vstpreset.host.audio.recording import RecordingOptions, record

    hosting.require_finite(duration=duration, tail=tail, tempo=tempo)
    if bits not in WAV_SUBTYPES:
        raise UsageError(f"--bits takes 16, 24 or 32, not {bits}")
    name, suffix = os.path.splitext(os.path.basename(path))
    if suffix.lower() != ".wav":
        raise UsageError("the output's name must end in .wav", path=path)
    setup = hosting.setup(preset, unit, slot, program, texts, normalized)
    if _is_taken(path, (audio, sidechain)) and not force:
        skipped = Result(spec, name, path, "skipped", message=NOT_REPLACED)
        return _print(skipped, None, [], as_json, dry_run)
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
        wait=0.0 if preset is None and program is None else max(_LOADING_SECONDS - settle, 0.0),
    )
    found = hosting.locate(
        spec, plugin_class, setup, plugin_format, db, timeout, settle, dry_run, editor=editor
    )
    with found.open() as plugin:
        warnings = prepare(plugin, setup).warnings
        recording = record(plugin, recording_options)
    status, remark = save(path, wav_bytes(recording.sound, bits), force=force, dry_run=dry_run)
    result = Result(spec, name, path, status, message=remark or "")
    return _print(result, recording, warnings + recording.warnings, as_json, dry_run)


def _is_taken(path: str, inputs: tuple[str | None, ...]) -> bool:
    native = system_path(path)
    if os.path.isdir(native):
        raise FileError("cannot write: it is a folder, not a file", path=path)
    for source in map(system_path, filter(None, inputs)):
        if os.path.exists(source) and os.path.exists(native) and os.path.samefile(source, native):
            raise UsageError(f"{path} is an input, and is not replaced; give -o another name")
    return os.path.lexists(native)


def _print(
    result: Result, recording: "Recording | None", warnings: list[str], as_json: bool, dry_run: bool
) -> None:
    from vstpreset.host.audio.recording import decibels

    facts: dict[str, object] = dict.fromkeys(
        ("channels", "frames", "sample_rate", "peak", "latency")
    )
    summary = ""
    if recording:
        (channels, frames), rate = recording.sound.samples.shape, recording.sound.sample_rate
        facts = dict(
            zip(facts, (channels, frames, rate, recording.peak, recording.latency), strict=True)
        )
        summary = (
            f"  {frames / rate:.2f} s, {output.counted(channels, 'channel')}, {rate} Hz, "
            f"peak {decibels(recording.peak):.1f} dB"
        )
    if as_json:
        basics = {key: getattr(result, key) for key in ("source", "output", "status", "message")}
        output.emit_json(basics | facts | {"warnings": warnings})
    else:
        print_results([result], as_json=False, dry_run=dry_run)
        if summary:
            output.say(summary)
    hosting.warn(warnings)
