"""The options of one conversion, checked against each other."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Literal, NamedTuple, ParamSpec, TypeVar, cast

from vstpreset.format.containers import CONTAINERS, Container, Kind
from vstpreset.resolver import Resolver
from vstpreset.resolver.choice import Choice
from vstpreset.system.errors import UsageError
from vstpreset.system.files import StrPath
from vstpreset.system.host_settings import DEFAULT_TIMEOUT

_Fields = ParamSpec("_Fields")
_Value = TypeVar("_Value")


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


class _OptionalPath:
    """A field that takes any kind of path, and gives text."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> str | None:
        return None if instance is None else cast("str | None", vars(instance)[self._name])

    def __set__(self, instance: object, path: StrPath | None) -> None:
        vars(instance)[self._name] = None if path is None else os.fspath(path)


@dataclass(frozen=True)
class Options:
    """The arguments of `convert`, and their defaults. docs/convert.md says what each means."""

    sources: StrPath | Iterable[StrPath]
    destination: _OptionalPath = _OptionalPath()
    _: KW_ONLY
    to: str | None = None
    class_id: str | None = None
    like: _OptionalPath = _OptionalPath()
    map: _OptionalPath = _OptionalPath()
    au_id: str | None = None
    au_key: str | None = None
    from_format: Literal["raw"] | None = None
    plugin: _OptionalPath = _OptionalPath()
    from_plugin: _OptionalPath = _OptionalPath()
    plugin_class: str | None = None
    verify: Literal["state", "audio"] = "state"
    resave: bool = False
    timeout: float = DEFAULT_TIMEOUT
    settle: float = 0.0
    editor: bool = False
    install: bool = False
    flat: bool = False
    force: bool = False
    dry_run: bool = False
    jobs: int | None = None
    db: _OptionalPath = _OptionalPath()
    report: _OptionalPath = _OptionalPath()
    encoding: str | None = None

    def __post_init__(self) -> None:
        sources = [self.sources] if isinstance(self.sources, str | os.PathLike) else self.sources
        object.__setattr__(self, "sources", [os.fspath(path) for path in sources])
        output = self.output_format
        for is_wrong, message in (
            (self.install and self.destination, "--install chooses the folder, so leave out -o"),
            (self.install and output.name != "vstpreset", "--install writes .vstpreset files only"),
            (self.flat and not (self.install or self.destination), "--flat needs --install or -o"),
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

    def resolver(self, notify: Callable[[str], None] | None) -> Resolver:
        """Reads the files that `like` and `map` name."""
        choice = Choice.of(
            self.class_id, self.au_id, self.like, self.plugin, self.plugin_class, self.from_plugin
        )
        resolver = Resolver(
            self.db,
            self.timeout,
            choice=choice,
            map_file=self.map,
            store_scans=not self.dry_run,
            notify=notify,
        )
        output = self.output_format
        if output.takes == "vst3" and choice.names_id and not choice.class_id:
            raise UsageError(
                f"a {output.name} needs a VST3 class id of 32 hex digits, and the target given "
                "is a VST2 or AU plugin; add --to fxp, fxb or aupreset if that was meant"
            )
        return resolver

    @property
    def paths(self) -> list[str]:
        return cast(list[str], self.sources)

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

    @functools.cached_property
    def _format_of_destination(self) -> OutputFormat | None:
        formats = (*OUTPUT_FORMATS.values(),)
        matching = [output for output in formats if self._suffix in output.suffixes]
        return RAW if RAW in matching else next(iter(matching), None)


def takes_fields_of(
    build: Callable[_Fields, Options],
) -> Callable[[Callable[[Options], _Value]], Callable[_Fields, _Value]]:
    """Give a function of Options their fields as arguments, for `help` and type checkers too."""

    def decorate(function: Callable[[Options], _Value]) -> Callable[_Fields, _Value]:
        @functools.wraps(function)
        def call(*arguments: _Fields.args, **keywords: _Fields.kwargs) -> _Value:
            return function(build(*arguments, **keywords))

        shown = [
            field.replace(annotation=StrPath | None) if field.annotation is _OptionalPath else field
            for field in inspect.signature(build).parameters.values()
        ]
        vars(call)["__signature__"] = inspect.signature(function).replace(parameters=shown)
        return call

    return decorate
