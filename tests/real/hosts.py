"""The old plugin in DawDreamer and the new one in minihost. Only a peer's process imports this.

Of the peers, only DawDreamer hosts VST2. Only minihost opens one class of a large module
quickly, and does not write the values that it last read back into the plugin.
"""

import json
import os
import struct
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import minihost
import numpy as np

from tests import peers
from tests.peers import BLOCK_SIZE, SAMPLE_RATE
from tests.real import sound, states

CHANNELS = 6  # of the outputs, the most that are compared


class Parameter(NamedTuple):
    index: int
    name: str
    steps: int


class _Playing:
    def take(self, wait: float, inputs: int, delay: int = 0) -> np.ndarray:
        """The test signal on the main `inputs`, after `wait` seconds for files to load and
        `delay` frames of silence."""
        for _ in range(round(wait / 0.05)):
            self.flush()
            time.sleep(0.05)
        audio = np.pad(sound.signal()[:inputs], ((0, 0), (delay, 0)))
        notes = [(*note, start + delay, length) for *note, start, length in sound.NOTES]
        return self.render(audio, notes)[:CHANNELS, delay:]


class Old(_Playing, peers._DawDreamer):
    def __init__(self, path: Path, preset: Path | None = None) -> None:
        super().__init__(str(path), None)
        self.scratch = Path(tempfile.gettempdir(), f"state-{os.getpid()}")
        if preset:
            self.load_preset(preset)


class New(_Playing, peers._Minihost):
    def __init__(self, path: Path, lsp_class: dict | None) -> None:
        if lsp_class is None:
            super().__init__(str(path), None)
            return
        juce_id = 0
        for word in struct.unpack(">4I", bytes.fromhex(lsp_class["CID"])):
            juce_id = (juce_id * 31 + word) % 2**32
        description = f'name="{lsp_class["Name"]}" file="{path}" uniqueId="{juce_id:x}"'
        self.plugin = minihost.Plugin.from_descriptor(
            f'<PLUGIN format="VST3" {description}/>', SAMPLE_RATE, BLOCK_SIZE
        )

    def load(self, component: bytes, controller: bytes | None = None) -> "New":
        # It raises for any state that changes nothing. What the plugin saves next tells.
        with suppress(RuntimeError):
            self.load_state(minihost._core.vst3_state_join(component, controller))
        return self

    def set_all(self, values: dict[int, float]) -> "New":
        for index, value in values.items():
            self.set(index, value)
        self.flush()
        return self

    def component(self) -> bytes:
        return minihost._core.vst3_state_split(self.state())[0] or b""

    def settings(self) -> states.Settings:
        return states.new_settings(self.component())

    def copy_all(self, values: dict[int, float]) -> "New":
        """By way of other values, since DPF skips one that it wrongly believes it has."""
        return self.set_all({at: float(value < 0.5) for at, value in values.items()}).set_all(
            values
        )

    def controls(self, old_names: list[str]) -> list[Parameter]:
        """Its parameters, but for MIDI proxies, the program selector and most meters."""
        rows = enumerate(map(self.plugin.get_param_info, range(self.plugin.num_params)))
        return [
            Parameter(index, row["name"], row["num_steps"])
            for index, row in rows
            if (row["is_automatable"] or row["name"] in old_names)
            and not row["name"].startswith(("MIDI C", "Current Program"))
        ]


def lsp_class(bundle: Path, vst2_id: bytes) -> dict:
    """LSP ends a class id with the VST2 id."""
    classes = json.loads((bundle / "Contents/Resources/moduleinfo.json").read_text())["Classes"]
    return next(each for each in classes if bytes.fromhex(each["CID"]).endswith(vst2_id))
