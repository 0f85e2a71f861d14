"""Which old plugin belongs to which new one, told by the names of their files."""

import re
from dataclasses import dataclass
from pathlib import Path

LSP, OTHER = "LSP", "Other"
_QUICK = re.compile(
    r"(?!sc-)(?!.*-x32).*-mono|multisampler-x12|.*-x1|latency-meter|phase-detector"
    r"|Kars|Nekobi|MVerb|3BandEQ|ZamComp|ZamTube|ZaMultiComp|DragonflyHallReverb"
)


@dataclass(frozen=True)
class Pair:
    product: str
    name: str
    old: Path
    new: Path
    presets: tuple[Path, ...] = ()  # the product's own, judged beside the seeded ones


def debian_pairs(root: Path) -> list[Pair]:
    old, new = root / "old/usr/lib", root / "new/usr/lib/vst3"
    pairs = [
        Pair(LSP, path.stem, path, new / "lsp-plugins.vst3")
        for path in sorted(old.glob("vst/lsp-plugins/*.so"))
        if not path.name.startswith("lsp-plugins")  # the library that the others load
    ]
    for path in sorted([*old.glob("*vst/*-vst.so"), *old.glob("vst/*.vst/*.so")]):
        name = path.stem.removesuffix("-vst")
        product = {"Za": "Zam", "Dr": "Dragonfly"}.get(name[:2], "DPF-Plugins")
        pairs.append(Pair(product, name, path, new / f"{name}.vst3"))
    return pairs


def select(pairs: list[Pair], patterns: list[str], quick: bool) -> list[Pair]:
    """Those whose `product/name` holds one of the patterns. `quick` keeps one of each family."""
    wanted = re.compile("|".join(patterns), re.IGNORECASE)
    return [
        pair
        for pair in pairs
        if wanted.search(f"{pair.product}/{pair.name}")
        and (not quick or _QUICK.fullmatch(pair.name))
    ]
