"""The one function through which VST2 plugins ask things of their host."""

import sys
from collections.abc import Callable
from pathlib import Path

from vstpreset.host.audio.render_job import AudioSetup
from vstpreset.host.vst2 import abi
from vstpreset.host.vst2.abi import Ask
from vstpreset.host.worker.native import Native, ffi, new

_NAME = b"vstpreset\0"
_ENGLISH = 1
_BEATS_PER_BAR = 4
_ABILITIES = {
    b"sendVstEvents",
    b"sendVstMidiEvent",
    b"sendVstTimeInfo",
    b"acceptIOChanges",
    b"startStopProcess",
    b"sizeWindow",
    b"supplyIdle",
    b"shellCategory",
    b"supportShell",
}


class Host:
    """What one plugin instance is told, and what it has announced."""

    def __init__(self, folder: Path, member_id: int, setup: AudioSetup) -> None:
        self.wants_midi = self.wants_idle = self.redeclared = False
        self.resize_window: Callable[[int, int], bool] | None = None
        encoding = "mbcs" if sys.platform == "win32" else sys.getfilesystemencoding()
        self._folder = ffi.new("char[]", str(folder).encode(encoding, "replace"))
        self._time = time = new(abi.TimeInfo)
        time.sample_rate, time.tempo = setup.sample_rate, setup.tempo
        time.numerator = time.denominator = _BEATS_PER_BAR
        time.flags = abi.BEAT_VALID | abi.TEMPO_VALID | abi.BAR_VALID | abi.SIGNATURE_VALID
        self._facts: dict[int, int] = {
            Ask.audioMasterVersion: abi.VERSION,
            Ask.audioMasterCurrentId: int(ffi.cast("int32_t", member_id)),
            Ask.audioMasterGetTime: address(time),
            Ask.audioMasterTempoAt: round(setup.tempo * 10000),
            Ask.audioMasterGetSampleRate: round(setup.sample_rate),
            Ask.audioMasterGetBlockSize: setup.block_size,
            Ask.audioMasterGetCurrentProcessLevel: abi.OFFLINE_LEVEL,
            Ask.audioMasterGetVendorVersion: 1,
            Ask.audioMasterGetLanguage: _ENGLISH,
            # macOS plugins expect a Carbon structure here, and have their bundle anyway.
            Ask.audioMasterGetDirectory: 0 if sys.platform == "darwin" else address(self._folder),
        }

    def play_from(self, frame: int) -> None:
        time = self._time
        time.flags |= abi.PLAYING
        time.frame, time.beat = frame, frame / time.sample_rate * time.tempo / 60
        time.bar_start = time.beat - time.beat % _BEATS_PER_BAR

    def answer(self, question: int, index: int, value: int, data: Native) -> int:
        if question in self._facts:
            return self._facts[question]
        match question:
            case Ask.audioMasterWantMidi:
                self.wants_midi = True
            case Ask.audioMasterNeedIdle:
                self.wants_idle = True
            case Ask.audioMasterIOChanged | Ask.audioMasterUpdateDisplay:
                self.redeclared = True
            case Ask.audioMasterSizeWindow if resize := self.resize_window:
                return int(resize(index, int(ffi.cast("int32_t", value))))
            case Ask.audioMasterGetVendorString | Ask.audioMasterGetProductString if data:
                ffi.memmove(data, _NAME, len(_NAME))
            case Ask.audioMasterCanDo if data:
                return int(ffi.string(ffi.cast("char*", data)) in _ABILITIES)
            case _:
                return 0
        return 1


def address(pointer: Native) -> int:
    return int(ffi.cast("intptr_t", pointer))


class _Dispatcher:
    """Finds the `Host` for a call, which may come from any of a plugin's threads."""

    def __init__(self) -> None:
        self.by_effect: dict[int, Host] = {}
        # A plugin that is being created has no address yet, and some never pass theirs.
        self.newest = Host(Path(), 0, AudioSetup())
        # Never freed: plugins keep it in globals, and call it even while they are unloaded.
        self.function = ffi.callback(abi.DISPATCH, self._answer, 0)

    def _answer(
        self, effect: Native, question: int, index: int, value: int, data: Native, real: float
    ) -> int:
        return self.by_effect.get(address(effect), self.newest).answer(question, index, value, data)


dispatcher = _Dispatcher()
