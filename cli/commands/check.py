import collections
import contextlib
from collections.abc import Sequence
from typing import Annotated

import typer

from vstpreset.format.containers import identify
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.presets import Damaged, Preset
from vstpreset.format.reading import load, presets_in
from vstpreset.format.validation import validate
from vstpreset.resolver import Resolver
from vstpreset.results import Outcome
from vstpreset.system.errors import Error, FormatError

from .. import options, output
from ..declaring import option, with_groups
from ..failures import Failures
from ..files import for_each_file


@with_groups
def command(
    paths: Annotated[
        list[str],
        typer.Argument(metavar="PATH...", help="Presets, banks, DAW projects or folders."),
    ],
    plugin: options.AskedPlugin = None,
    plugin_class: options.PluginClassName = None,
    strict: Annotated[bool, option("--strict", "Count a preset with a warning as failed.")] = False,
    *,
    settings: options.Host,
    db: options.Database = None,
    encoding: options.Encoding = None,
    verbose: options.Verbose = False,
    as_json: options.Json = False,
) -> None:
    """A .vstpreset must pass the same checks as in Steinberg's own code. With --plugin, each
    preset is also loaded into the plugin, to see that it takes effect.
    """
    counts: collections.Counter[bool] = collections.Counter()
    failures = Failures() if output.terminal and not verbose else None
    resolver = Resolver(db)

    def report(
        path: str,
        error: Error | None,
        name: str = "",
        warnings: Sequence[str] = (),
        proof: str = "none",
        saved_by: PluginRef | None = None,
        is_one_of_many: bool = False,
    ) -> None:
        counts[error is None] += 1
        message = "" if error is None else output.about(path, error)
        if as_json:
            output.emit_json(
                {
                    "path": path,
                    "name": name,
                    "status": "ok" if error is None else "failed",
                    "proof": proof,
                    "message": message,
                    "offset": getattr(error, "offset", None),
                    "warnings": warnings,
                }
            )
            return
        proven = "" if proof == "none" else f"  (proof: {proof})"
        shown_name = name if is_one_of_many and output.terminal else ""
        if error is None and failures:
            output.status("ok      ", "good", path, proven, shown_name)
        elif error is None:
            output.paragraph(
                ": ".join(filter(None, (path, shown_name))) + proven, "ok      ", "good"
            )
        elif failures and not warnings:
            failures.add(Outcome.of_error(path, name, error, saved_by and resolver.named(saved_by)))
        else:
            output.paragraph(message, "failed  ", "bad")
        for warning in warnings:
            output.paragraph(warning, "        warning: ", "warning")

    def check_preset(path: str, preset: Preset, is_one_of_many: bool) -> bool:
        fault, warnings = validate(preset)
        error: Error | None = fault
        proof = "none"
        if error is None and checker:
            try:
                warnings += checker.prove(preset)
                proof = "state"
            except Error as refusal:
                error = refusal
        if error is None and strict and warnings:
            error = FormatError("it has warnings, and --strict was given")
        saved_by = PluginRef.of(preset) if error else None
        report(path, error, preset.name, warnings, proof, saved_by, is_one_of_many)
        return error is None

    def check_file(path: str, is_named: bool) -> bool:
        source = load(path, lazy=True)
        container, verdicts = identify(source), []
        for preset in presets_in(source, container):
            if isinstance(preset, Damaged):
                report(path, FormatError(f"{preset.name}: {preset.reason}"), preset.name)
                verdicts.append(False)
            else:
                verdicts.append(check_preset(path, preset, container.holds != "preset"))
        if not verdicts:
            report(path, None, warnings=["it holds no VST or AU plugin state"])
        return all(verdicts)

    with contextlib.ExitStack() as stack:
        checker = stack.enter_context(options.checker_for(plugin, plugin_class, db, settings))
        stack.callback(lambda: output.note(f"{counts[True]:,} ok, {counts[False]:,} failed"))
        if failures:
            stack.callback(failures.print)
        for_each_file(paths, check_file, report)
        if not counts:
            raise Error("no presets were found, so nothing was checked")
