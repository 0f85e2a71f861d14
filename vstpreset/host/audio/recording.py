"""The earlier place of these names."""

from vstpreset.host.recording import (
    DEFAULT_SAMPLE_RATE,
    Recording,
    RecordingOptions,
    decibels,
    record,
)

__all__ = ["DEFAULT_SAMPLE_RATE", "Recording", "RecordingOptions", "decibels", "record"]
