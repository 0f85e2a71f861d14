"""Compile and link with GCC or mingw, redoing only what changed."""

import hashlib
import os
import shutil
import subprocess
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent


class BuildError(Exception):
    pass


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]
    # Files and folders whose content decides whether the object is stale.
    depends: tuple[Path, ...]


@dataclass(frozen=True)
class Binary:
    path: Path
    sources: tuple[Source, ...]
    flags: tuple[str, ...] = ()


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BuildError(f"{' '.join(map(str, command))}\n{done.stderr[-6000:]}")
    return done.stdout


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@cache
def content_digest(path: Path) -> str:
    if path.is_dir():
        return digest(*(content_digest(each) for each in sorted(path.iterdir()) if each.exists()))
    return digest(path.name, hashlib.sha256(path.read_bytes()).digest())


class Toolchain:
    def __init__(self, compilers: Iterable[str], cache_folder: Path) -> None:
        compilers = list(compilers)
        found = next(filter(None, map(shutil.which, compilers)), None)
        if found is None:
            raise BuildError(f"no C++ compiler: install one of {', '.join(compilers)}")
        self.compiler = found
        self.version = run(found, "--version")
        self.cache = cache_folder

    def build(self, binaries: list[Binary]) -> list[Binary]:
        """Bring `binaries` up to date, and return those that had to be linked."""
        self.cache.mkdir(parents=True, exist_ok=True)
        stale = [each for each in binaries if not self._is_fresh(each)]
        sources = dict.fromkeys(source for each in stale for source in each.sources)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(self._compile, sources))
            list(pool.map(self._link, stale))
        return stale

    def _object(self, source: Source) -> Path:
        contents = map(content_digest, (source.path, *source.depends))
        # Without the checkout's own path, so that a copied build folder stays valid.
        flags = [flag.replace(str(HERE), "") for flag in source.flags]
        return self.cache / f"{source.path.stem}-{digest(self.version, flags, *contents)}.o"

    def _stamp(self, binary: Binary) -> tuple[Path, str]:
        name = digest(binary.path.relative_to(self.cache.parent).as_posix())
        objects = [self._object(source).name for source in binary.sources]
        return self.cache / f"{name}.stamp", digest(binary.flags, objects)

    def _is_fresh(self, binary: Binary) -> bool:
        stamp, wanted = self._stamp(binary)
        return binary.path.exists() and stamp.exists() and stamp.read_text() == wanted

    def _compile(self, source: Source) -> None:
        target = self._object(source)
        if target.exists():
            return
        language = ("-x", "c") if source.path.suffix == ".c" else ("-std=c++17",)
        partial = target.with_suffix(f".{os.getpid()}.part")
        run(self.compiler, *language, *source.flags, "-c", source.path, "-o", partial)
        partial.replace(target)

    def _link(self, binary: Binary) -> None:
        stamp, wanted = self._stamp(binary)
        # Renamed into place, as a running test may have the old binary mapped.
        partial = stamp.with_suffix(f".{os.getpid()}.part")
        run(self.compiler, *map(self._object, binary.sources), *binary.flags, "-o", partial)
        binary.path.parent.mkdir(parents=True, exist_ok=True)
        partial.replace(binary.path)
        stamp.write_text(wanted)
