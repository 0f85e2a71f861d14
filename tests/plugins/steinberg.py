"""Ask Steinberg's own PresetFile about .vstpreset files."""

import json
import os
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Chunk:
    id: str
    offset: int
    size: int
    complete: bool  # PresetFile does not check that a listed chunk is in the file
    crc32: int  # as zlib.crc32


@dataclass(frozen=True)
class Verdict:
    accepted: bool
    class_id: str | None
    chunks: list[Chunk]


@dataclass(frozen=True)
class Timing:
    accepted: int
    bytes: int
    seconds: float


@dataclass(frozen=True)
class SteinbergReader:
    program: Path

    def __call__(self, paths: Iterable[Path | str]) -> list[Verdict]:
        """One verdict per file, in order."""
        return [
            Verdict(row["accepted"], row["class_id"], [Chunk(**each) for each in row["chunks"]])
            for row in map(json.loads, self._run(paths))
        ]

    def time(self, paths: Iterable[Path | str]) -> Timing:
        """Open each file and read all its chunks. The time leaves out the program's start."""
        return Timing(**json.loads(self._run(paths, "--time")[0]))

    def _run(self, paths: Iterable[Path | str], *options: str) -> list[bytes]:
        names = b"".join(os.fsencode(path) + b"\0" for path in paths)
        command = [str(self.program), *options]
        done = subprocess.run(command, input=names, capture_output=True, check=True)
        return done.stdout.splitlines()
