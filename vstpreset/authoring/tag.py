"""Editing a preset file's tags in place. No state byte changes."""

import os
from collections.abc import Iterable, Mapping

from vstpreset.format.containers import identify
from vstpreset.format.presets import Damaged, Preset
from vstpreset.format.reading import load, presets_in
from vstpreset.system.errors import FormatError
from vstpreset.system.files import write_file
from vstpreset.system.notes import Note
from vstpreset.system.paths import true_path
from vstpreset.system.temporary_files import TemporaryFileCleaner

TAGGABLE = ("vstpreset", "json")


def edit_tags(
    path: str,
    assignments: Mapping[str, str],
    removals: Iterable[str],
    *,
    force: bool = False,
    dry_run: bool = False,
    cleaner: TemporaryFileCleaner | None = None,
) -> tuple[Preset, bool]:
    """The preset as edited, and whether that changed it."""
    source = load(path, lazy=True)
    container = identify(source)
    if container.name not in TAGGABLE:
        reason = f"a {container.title} has no place for tags; convert it to .vstpreset first"
        raise FormatError(reason, path=path)
    (preset,) = presets_in(source, container)
    assert not isinstance(preset, Damaged)
    before = preset.info.as_dict()
    for key in removals:
        preset.info.pop(key, None)
    preset.info.update(assignments)
    if preset.info.as_dict() == before:
        return preset, False
    data = container.writer.write([preset])
    # As they would be written, since Info may have text outside its attributes.
    written = bytes(data) if container.name == "json" else preset.info.to_bytes()
    if preset.info.guess_in(written.decode(errors="replace")):
        reason = Note(
            "code-page-unknown",
            "its text is not Unicode and its code page is not certain, so an edit could garble it; "
            "give the code page with {@encoding}, such as cp932, gbk, cp949, cp1251 or cp1252",
        )
        raise FormatError(reason, path=path)
    if preset.info.broken and not force:
        reason = Note(
            "damaged-tags",
            "{reason}. {@force=True} replaces it with the tags that could be read",
            reason=preset.info.warning,
        )
        raise FormatError(reason, path=path)
    if not dry_run:
        (cleaner or TemporaryFileCleaner()).clean(os.path.dirname(true_path(path)))
        write_file(path, data, overwrite=True)
    return preset, True
