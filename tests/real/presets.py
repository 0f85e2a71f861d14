"""Seeded presets, saved by the old plugin in a peer."""

import random
import re
import shutil
from pathlib import Path

from tests.real import sound, states
from tests.real.hosts import Old
from tests.real.pairs import LSP, Pair

_TAKES_SAMPLES = re.compile("sampler|trigger|impulse")
# The menus that make a convolver play its first file.
_FIRST_FILE = {"cs": 0.6, "cs0": 0.3, "csf0": 0.3}
# A saved preset has no button held down. The VST2 flags none, so LSP's are listed.
_NO_SETTING = re.compile(
    r"(?i:.*bypass.*)|(trg|ils|clear|m?reset|render|ttrig|latt|lint|post|irfc|ofc|trre|hcclean)[_\d]*"
)


def make(pair: Pair, folder: Path, seed: int, count: int, kept: set[int]) -> list[Path]:
    """`count` presets, two more with a sample if it takes one, and copies of the pair's own.

    In turn they move three values, half of those that the new plugin has `kept`, and half of all.
    """
    names = [name for name, _, _ in Old(pair.old).parameters()]
    movable = [index for index, name in enumerate(names) if not _NO_SETTING.fullmatch(name)]
    shared = [index for index in movable if index in kept]
    kinds = (
        ("few", shared, 3),
        ("many", shared, len(shared) // 2),
        ("any", movable, len(names) // 2),
    )
    paths = []
    for turn in range(count):
        kind, choices, how_many = kinds[turn % len(kinds)]
        dice = random.Random(f"{pair.name} {seed} {turn}")
        moved = dice.sample(choices, min(max(how_many, 1), len(choices)))
        old = Old(pair.old)
        for index in moved:
            old.set(index, dice.random())
        paths.append(_save(pair, old, folder / f"{turn + 1}-{kind}"))
    if pair.product == LSP and _TAKES_SAMPLES.search(pair.name):
        paths.append(_with_sample(pair, folder / "sample", seed, is_used=True))
        paths.append(_with_sample(pair, folder / "sample-spare", seed, is_used=False))
    return paths + [Path(shutil.copy(own, folder / f"own-{own.name}")) for own in pair.presets]


def _with_sample(pair: Pair, stem: Path, seed: int, is_used: bool) -> Path:
    """In the first slot and heard, or in the last, which a convolver does not play."""
    sample, draft = stem.parents[1] / "sample.wav", stem.parents[1] / "draft.fxb"
    sound.write_sample(sample, seed)
    bank = Old(pair.old).state()
    slots = [port for port, value in states.old_lsp_ports(bank).items() if value == ""]
    port = slots[0 if is_used else -1]
    draft.write_bytes(states.old_lsp_with_path(bank, port, str(sample)))
    old = Old(pair.old, draft)
    for index, (name, _, _) in enumerate(old.parameters()):
        if is_used and name in _FIRST_FILE:
            old.set(index, _FIRST_FILE[name])
    path = _save(pair, old, stem)
    assert states.old_lsp_ports(path.read_bytes())[port] == str(sample)
    return path


def _save(pair: Pair, old: Old, stem: Path) -> Path:
    """A chunk with one program as an .fxb. Else an .fxp, of the chunk if that loads as one."""
    old.flush()
    bank, values = old.state(), [value for _, value, _ in old.parameters()]
    chunk, programs = states.chunk(bank), int.from_bytes(bank[24:28])
    if chunk is None or programs > 1:
        path = stem.with_suffix(".fxp")
        path.write_bytes(states.fxp(bank, stem.name, values if chunk is None else chunk))
        loaded = [value for _, value, _ in Old(pair.old, path).parameters()]
        if chunk is None or all(abs(a - b) < 1e-3 for a, b in zip(values, loaded, strict=True)):
            return path
        path.write_bytes(states.fxp(bank, stem.name, values))
        return path
    path = stem.with_suffix(".fxb")
    path.write_bytes(states.sized(bank))
    return path
