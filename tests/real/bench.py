"""The set-up folder: it runs the peers, and keeps all that does not depend on vstpreset."""

import fcntl
import os
import pickle
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tests.plugins.toolchain import content_digest, digest
from tests.real import states
from tests.real.judge import Case, Seen
from tests.real.pairs import OTHER, Pair

CHECKOUT = Path(__file__).resolve().parents[2]
VERSION = 3  # raise it when the peers are to make or see something else
REQUEST, CASES = "request", "cases"


class PeerError(Exception):
    pass


@dataclass(frozen=True)
class Bench:
    root: Path
    python: Path
    environment: dict[str, str]
    seed: int
    count: int

    def folder(self, pair: Pair) -> Path:
        name = pair.name
        if pair.product == OTHER:  # these may be built again
            name += "-" + digest(pair, *map(content_digest, (pair.old, pair.new, *pair.presets)))
        return self.root / f"cases-v{VERSION}" / f"seed{self.seed}-count{self.count}" / name

    def cases(self, pair: Pair) -> tuple[str | None, list[Case]]:
        """The class id of the successor, where its module has several, and the presets."""
        folder = self.folder(pair)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with open(f"{folder}.lock", "w") as lock:  # another checkout may be making them
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (folder / CASES).exists():
                shutil.rmtree(folder, ignore_errors=True)
                (folder / "presets").mkdir(parents=True)
                store(folder / REQUEST, (pair, self.seed, self.count))
                if error := self._run(folder):
                    raise PeerError(error)
        return pickle.loads((folder / CASES).read_bytes())

    def look(self, pair: Pair, written: dict[Path, Path]) -> dict[Path, Seen]:
        """What the new plugin makes of each preset's written file, unless it dies of it."""
        folder = self.folder(pair)
        files = {preset: seen_file(folder, preset, path) for preset, path in written.items()}
        unseen = [(preset, written[preset]) for preset in files if not files[preset].exists()]
        if unseen and self._run(folder, *(path for both in unseen for path in both)):
            for preset, path in unseen:
                if not files[preset].exists():
                    self._run(folder, preset, path)
        return {
            key: pickle.loads(file.read_bytes()) for key, file in files.items() if file.exists()
        }

    def _run(self, *arguments: Path) -> str | None:
        command = [self.python, "-m", "tests.real.peer", *arguments]
        try:
            done = subprocess.run(
                command, cwd=CHECKOUT, env=self.environment, capture_output=True, timeout=900
            )
        except subprocess.TimeoutExpired:
            return "the peers hung"
        said = " ".join(done.stderr.decode(errors="replace").splitlines()[-4:])
        return f"the peers ended with status {done.returncode}: {said}" if done.returncode else None


def seen_file(folder: Path, preset: Path, written: Path) -> Path:
    return folder / f"{preset.name}.{digest(states.vstpreset_parts(written.read_bytes()))}.seen"


def store(path: Path, value: object) -> None:
    partial = path.with_name(f"{path.name}.{os.getpid()}.part")
    partial.write_bytes(pickle.dumps(value))
    partial.replace(path)
