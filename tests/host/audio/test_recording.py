import numpy as np
import pytest

from tests.host.helpers import noise
from vstpreset.host.audio.audio_files import Sound
from vstpreset.host.recording import RecordingOptions, record
from vstpreset.system.errors import UsageError
from vstpreset.system.notes import with_flags

pytestmark = pytest.mark.native


@pytest.mark.parametrize(
    ("samples", "code"),
    [
        (noise(2, 100) * np.float32("nan"), "invalid-samples"),
        (noise(2, 100) * 0, "silent"),
        (noise(2, 100) * 100, "clipping"),
        (noise(3, 100), "channel-count"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_warning_has_its_code(suite, samples, code):
    recording = record(suite("Gain"), RecordingOptions(input=Sound(samples, 48000), tail=0))
    assert [warning.code for warning in recording.warnings] == [code]
    assert "--" not in recording.warnings[0]


def test_only_the_commands_name_the_flag_whose_rate_disagrees(suite):
    options = RecordingOptions(input=Sound(noise(2, 100), 48000), sample_rate=44100)
    with pytest.raises(UsageError) as caught:
        record(suite("Gain"), options)
    assert "--" not in str(caught.value)
    said = with_flags(caught.value.message)
    assert said.startswith("the input is 48000 Hz and --sample-rate is 44100 Hz. ")
