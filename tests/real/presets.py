"""Seeded presets, saved by the old plugin in a peer."""

import random
import re
import shutil
from pathlib import Path

from tests.real import sound, states
from tests.real.hosts import Old
from tests.real.pairs import LSP, Pair

_TAKES_SAMPLES = re.compile("sampler|trigger|impulse")


def make(pair: Pair, folder: Path, seed: int, count: int, kept: set[int]) -> list[Path]:
    """`count` presets, one more with a sample if it takes one, and copies of the pair's own.

    In turn they move three values, half of those that the new plugin has `kept`, and half of all.
    """
    names = [name for name, _, _ in Old(pair.old).parameters()]
    movable = [index for index, name in enumerate(names) if "bypass" not in name.lower()]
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
        paths.append(_with_sample(pair, folder, seed))
    return paths + [Path(shutil.copy(own, folder)) for own in pair.presets]


def _with_sample(pair: Pair, folder: Path, seed: int) -> Path:
    sample, draft = folder.parent / "sample.wav", folder.parent / "draft.fxb"
    sound.write_sample(sample, seed)
    bank = Old(pair.old).state()
    port = next(port for port, value in states.old_lsp_ports(bank).items() if value == "")
    draft.write_bytes(states.old_lsp_with_path(bank, port, str(sample)))
    path = _save(pair, Old(pair.old, draft), folder / "sample")
    assert states.old_lsp_ports(path.read_bytes())[port] == str(sample)
    return path


def _save(pair: Pair, old: Old, stem: Path) -> Path:
    """A chunk with one program as an .fxb. Else an .fxp, of the chunk if that loads as one."""
    for _ in range(2):  # a button springs back in the block after its own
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
