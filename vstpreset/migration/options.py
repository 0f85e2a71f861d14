"""The options of one conversion, checked against each other."""

import functools
import inspect
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Literal, NamedTuple, ParamSpec, TypeVar, cast

from vstpreset.format.containers import CONTAINERS, Container, Kind
from vstpreset.system.errors import UsageError
from vstpreset.system.files import StrPath
from vstpreset.system.host_settings import DEFAULT_TIMEOUT, HostSettings
from vstpreset.system.keywords import checking_keywords
from vstpreset.system.notes import Note
from vstpreset.system.text.encoding import parse_encoding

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


@dataclass(frozen=True, kw_only=True)
class ConverterOptions:
    """The arguments of `Converter`, and their defaults. docs/convert.md says what each means."""

    to: str | None = None
    class_id: str | None = None
    like: _OptionalPath = _OptionalPath()
    map: _OptionalPath = _OptionalPath()
    au_id: str | None = None
    au_key: str | None = None
    plugin: _OptionalPath = _OptionalPath()
    from_plugin: _OptionalPath = _OptionalPath()
    plugin_class: str | None = None
    verify: Literal["state", "audio"] = "state"
    resave: bool = False
    timeout: float = DEFAULT_TIMEOUT
    settle: float = 0.0
    editor: bool = False
    dry_run: bool = False
    jobs: int | None = None
    db: _OptionalPath = _OptionalPath()
    encoding: str | None = None
    notify: Callable[[Note], object] | None = None
    """Is told what the user should know meanwhile, such as that plugins are being scanned."""
    cancel: threading.Event | None = None

    def __post_init__(self) -> None:
        for is_wrong, template in self._rules():
            if is_wrong:
                raise UsageError(Note("usage", template, to=self.output_format.name))
        if self.encoding is not None:
            parse_encoding(self.encoding)

    def _rules(self) -> Iterator[tuple[object, str]]:
        output, names_plugin = self.output_format, self.plugin not in (None, "auto")
        yield self.verify not in ("state", "audio"), "{@verify} takes `state` or `audio`"
        yield self.jobs is not None and self.jobs < 1, "{@jobs} must be at least 1"
        yield self.verify == "audio" and not self.plugin, "{@verify=audio} needs {@plugin}"
        yield self.resave and not self.plugin, "{@resave=True} needs {@plugin}"
        yield self.plugin_class and not names_plugin, "{@plugin_class} needs {@plugin=PLUGIN}"
        yield (
            names_plugin and (self.class_id or self.like),
            "{@plugin} names the target, so leave out {@class_id} and {@like}",
        )
        yield (
            self.plugin and (output.takes == "au" or output == NATIVE),
            "{@plugin} cannot prove what {@to} {to} writes",
        )

    @functools.cached_property
    def output_format(self) -> OutputFormat:
        output = OUTPUT_FORMATS.get((self.to or "vstpreset").lower().removeprefix("."))
        if output is None:
            template = "{@to} takes one of {formats}, not {to!r}"
            raise UsageError(Note("usage", template, formats=", ".join(OUTPUT_FORMATS), to=self.to))
        return output

    @property
    def host_settings(self) -> HostSettings:
        return HostSettings(self.timeout, self.settle, self.editor)

    @property
    def has_html_report(self) -> bool:
        return False


@dataclass(frozen=True)
class Options(ConverterOptions):
    """The arguments of `convert`: those of a `Converter`, and those about files."""

    sources: StrPath | Iterable[StrPath]
    destination: _OptionalPath = _OptionalPath()
    _: KW_ONLY
    from_format: Literal["raw"] | None = None
    install: bool = False
    flat: bool = False
    force: bool = False
    report: _OptionalPath = _OptionalPath()
    progress: Callable[[int, int], object] | None = None
    """Is told the presets done, and their total. A file counts as one until it has been read."""

    def __post_init__(self) -> None:
        sources = [self.sources] if isinstance(self.sources, str | os.PathLike) else self.sources
        object.__setattr__(self, "sources", [os.fspath(path) for path in sources])
        super().__post_init__()

    def _rules(self) -> Iterator[tuple[object, str]]:
        install, destination = self.install, self.destination
        yield (
            install and destination,
            "{@install=True} chooses the folder, so leave out {@destination}",
        )
        yield (
            install and self.output_format.name != "vstpreset",
            "{@install=True} writes .vstpreset files only",
        )
        yield (
            self.flat and not (install or destination),
            "{@flat=True} needs {@install=True} or {@destination}",
        )
        yield destination == "", "the destination is empty"
        yield self.from_format not in (None, "raw"), "{@from_format} takes only `raw`"
        yield from super()._rules()

    @property
    def paths(self) -> list[str]:
        return cast(list[str], self.sources)

    @functools.cached_property
    def destination_file(self) -> str | None:
        """The destination, if it names a file and not a folder."""
        has_suffix = any(self._suffix in output.suffixes for output in OUTPUT_FORMATS.values())
        return (
            self.destination if has_suffix and not os.path.isdir(self.destination or "") else None
        )

    @functools.cached_property
    def output_format(self) -> OutputFormat:
        output, suffix = super().output_format, self._suffix
        if not self.destination_file:
            return output
        by_suffix = next(one for one in (RAW, *OUTPUT_FORMATS.values()) if suffix in one.suffixes)
        if self.to is None:
            return by_suffix
        if RAW not in (output, by_suffix) and suffix not in output.suffixes:
            template = "{@to} {to} does not write a {suffix} file"
            raise UsageError(Note("usage", template, to=output.name, suffix=suffix))
        return output

    @property
    def has_html_report(self) -> bool:
        return (self.report or "").lower().endswith((".html", ".htm"))

    @property
    def files_are_independent(self) -> bool:
        """Whether each can be converted alone. Installed and flat names depend on all before."""
        shares_names = self.install or self.flat or self.destination_file
        return not (self.plugin or self.from_plugin or shares_names or self.output_format.collects)

    @property
    def _suffix(self) -> str:
        return os.path.splitext(self.destination or "")[1].lower()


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
        return checking_keywords(call)

    return decorate
