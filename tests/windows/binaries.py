"""The programs and DLLs that only the Windows tests need."""

from dataclasses import replace
from pathlib import Path

from tests.plugins.build import MINGW, STRICT, Layout, vst3_binaries
from tests.plugins.toolchain import Binary, Source, Toolchain

LAYOUT = Layout(windows=True)
FOLDER = LAYOUT.root / "windows-only"
LAUNCHER = FOLDER / "launcher.exe"
DEPENDENCY = FOLDER / "Dependency.dll"
DEPENDENT = FOLDER / "Dependent.vst3"
RESULTS = FOLDER / "Results.dll"
HABITS = FOLDER / "Habits.vst3"


def _source(name: str) -> Source:
    return Source(Path(__file__).parent / "native" / f"{name}.cpp", STRICT, ())


def build() -> None:
    toolchain = Toolchain(MINGW, LAYOUT.root / "objects")
    # Without a definition file, a DLL names itself after the temporary file it is linked to.
    definition = str(Path(__file__).parent / "native" / "dependency.def")
    toolchain.build(
        [
            Binary(LAUNCHER, (_source("launcher"),), LAYOUT.program_flags),
            Binary(RESULTS, (_source("results"),), LAYOUT.plugin_flags),
            Binary(HABITS, (_source("habits"),), LAYOUT.plugin_flags),
            Binary(DEPENDENCY, (_source("dependency"),), (definition, *LAYOUT.plugin_flags)),
        ]
    )
    legacy = next(each for each in vst3_binaries(LAYOUT) if each.path.stem == "Legacy")
    sources, flags = (*legacy.sources, _source("dependent")), (str(DEPENDENCY), *legacy.flags)
    toolchain.build([replace(legacy, path=DEPENDENT, sources=sources, flags=flags)])
