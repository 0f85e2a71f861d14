"""Run a checkout's `vstpreset` command, with or without the old plugins in sight."""

import json
import os
import shutil
import signal
import subprocess
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from tests.plugins.toolchain import BuildError

LIMIT_SECONDS = 900  # for one command
_UNSAID = {"notes": [], "sound": None}  # by earlier releases


def snapshot(checkout: Path, folder: Path) -> Path:
    """A copy to import, so that the checkout can be edited during a run."""
    shutil.copytree(checkout / "vstpreset", folder / "vstpreset")
    shutil.copytree(checkout / "cli", folder / "vstpreset/cli")
    return folder


@dataclass(frozen=True)
class Product:
    python: Path
    environment: dict[str, str]
    folder: Path
    has_old: bool
    options: list[str]

    def scan(self) -> None:
        """Once, so that no conversion pays for it."""
        self.folder.mkdir()
        lines, said = self._run(self.folder / "scan.db", "plugins", "--scan", "--json")
        if not lines:
            raise BuildError(f"vstpreset found no plugins:\n{said}")

    def convert(self, name: str, presets: list[Path], *target: str) -> tuple[dict, str]:
        """Each preset's result, with its `seconds` since the one before, and standard error."""
        output, index = self.folder / name, self.folder / f"{name}.db"
        for file in self.folder.glob("scan.db*"):
            shutil.copy(file, str(index) + file.name.removeprefix("scan.db"))
        options = "-o", output, *target, "--json", "--force", "--jobs", "1", *self.options
        lines, said = self._run(index, "convert", *presets, *options)
        index.unlink()
        return {Path(line["source"]): line for line in reversed(lines)}, said

    def _run(self, index: Path, *arguments: str | Path) -> tuple[list[dict], str]:
        command = [self.python, "-P", "-c", "from vstpreset.cli import main; main()", *arguments]
        variables = self.environment | {"VSTPRESET_DB": str(index), "PYTHONUNBUFFERED": "1"}
        log, lines, last = index.with_suffix(".log"), [], time.monotonic()
        with (
            log.open("wb") as errors,
            subprocess.Popen(
                command, env=variables, stdout=subprocess.PIPE, stderr=errors, process_group=0
            ) as process,
        ):
            watchdog = threading.Timer(LIMIT_SECONDS, os.killpg, (process.pid, signal.SIGKILL))
            watchdog.start()
            try:
                for line in process.stdout:
                    seconds = time.monotonic() - last
                    lines.append(_UNSAID | json.loads(line) | {"seconds": seconds})
                    last = time.monotonic()
                process.wait()
            finally:
                watchdog.cancel()
        return lines, log.read_text(errors="replace")[-1000:]
