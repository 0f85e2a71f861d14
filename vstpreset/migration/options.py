"""The options of one conversion, checked against each other."""

import os
from dataclasses import dataclass
from typing import Literal, NamedTuple

from vstpreset.format.containers import CONTAINERS, Container, Kind
from vstpreset.format.errors import UsageError


class OutputFormat(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    takes: Kind
    container: Container | None = None

    @property
    def collects(self) -> bool:
        """Whether one file gathers all presets of a plugin."""
        return self.container is not None and self.container.holds != "preset"


RAW = OutputFormat("raw", (".raw", ".bin"), "any")
NATIVE = OutputFormat("native", (".vstpreset", ".fxp", ".fxb", ".aupreset"), "any")
OUTPUT_FORMATS = {
    output.name: output
    for output in (
        *[OutputFormat(one.name, one.suffixes, one.takes, one) for one in CONTAINERS if one.takes],
        RAW,
        NATIVE,
    )
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """See `convert` for what each means."""

    destination: str | None = None
    to: str | None = None
    class_id: str | None = None
    like: str | None = None
    map: str | None = None
    au_id: str | None = None
    au_key: str | None = None
    from_format: Literal["raw"] | None = None
    plugin: str | None = None
    from_plugin: str | None = None
    plugin_class: str | None = None
    verify: Literal["state", "audio"] = "state"
    resave: bool = False
    timeout: float = 60.0
    settle: float = 0.0
    install: bool = False
    force: bool = False
    dry_run: bool = False
    jobs: int | None = None
    db: str | None = None

    def __post_init__(self) -> None:
        output = self.output_format
        for is_wrong, message in (
            (self.install and self.destination, "--install chooses the folder, so leave out -o"),
            (self.install and output.name != "vstpreset", "--install writes .vstpreset files only"),
            (self.destination == "", "the destination is empty"),
            (self.from_format not in (None, "raw"), "--from takes only `raw`"),
            (self.verify not in ("state", "audio"), "--verify takes `state` or `audio`"),
            (self.jobs is not None and self.jobs < 1, "--jobs must be at least 1"),
            (self.verify == "audio" and not self.plugin, "--verify audio needs --plugin"),
            (self.resave and not self.plugin, "--resave needs --plugin"),
            (self.plugin_class and self.plugin in (None, "auto"), "--class needs --plugin PLUGIN"),
            (
                self.plugin not in (None, "auto") and (self.class_id or self.like),
                "--plugin names the target, so leave out --class-id and --like",
            ),
            (
                self.plugin and (output.takes == "au" or output == NATIVE),
                f"--plugin cannot prove what --to {output.name} writes",
            ),
        ):
            if is_wrong:
                raise UsageError(message)

    @property
    def destination_file(self) -> str | None:
        """The destination, if it names a file and not a folder."""
        if self._format_of_destination is None or os.path.isdir(self.destination or ""):
            return None
        return self.destination

    @property
    def output_format(self) -> OutputFormat:
        by_suffix = self._format_of_destination if self.destination_file else None
        if self.to is None:
            return by_suffix or OUTPUT_FORMATS["vstpreset"]
        output = OUTPUT_FORMATS.get(self.to.lower().removeprefix("."))
        if output is None:
            raise UsageError(f"--to takes one of {', '.join(OUTPUT_FORMATS)}, not {self.to!r}")
        fits = by_suffix is None or RAW in (output, by_suffix) or self._suffix in output.suffixes
        if not fits:
            raise UsageError(f"--to {output.name} does not write a {self._suffix} file")
        return output

    @property
    def _suffix(self) -> str:
        return os.path.splitext(self.destination or "")[1].lower()

    @property
    def _format_of_destination(self) -> OutputFormat | None:
        formats = (*OUTPUT_FORMATS.values(),)
        matching = [output for output in formats if self._suffix in output.suffixes]
        return RAW if RAW in matching else next(iter(matching), None)
