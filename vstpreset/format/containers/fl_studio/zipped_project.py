"""FL Studio's zipped projects: a ZIP archive with an .flp beside its samples."""

import posixpath

from vstpreset.format.containers.devices import Findings, title
from vstpreset.format.containers.fl_studio import MAGIC
from vstpreset.format.presets import Damaged
from vstpreset.format.source import Source
from vstpreset.format.streams.limits import Allowance, LimitError
from vstpreset.format.streams.zip_archive import Archive, archive_naming, broken_archive_starts_with
from vstpreset.system.errors import Error, FormatError


def recognises(source: Source) -> bool:
    archive = archive_naming(source, b".flp")
    if archive is None:
        return broken_archive_starts_with(source, rb".*\.flp")
    return any(_is_project(archive, name) for name in _candidates(archive))


def read(source: Source) -> Findings:
    from vstpreset.format.containers.fl_studio.plugins import read_plugins

    archive = Archive(source.data)
    names, allowance = _candidates(archive), Allowance()
    for name in names:
        project = posixpath.basename(name).rpartition(".")[0] if len(names) > 1 else ""
        try:
            with archive.open(name) as (stream, size):
                yield from read_plugins(stream, size, project=project, allowance=allowance)
        except FormatError as error:
            if len(names) == 1 or isinstance(error, LimitError):
                raise
            yield Damaged(title(project) or name, str(error))


def _candidates(archive: Archive) -> list[str]:
    return [name for name in archive.files if name.lower().endswith(".flp")]


def _is_project(archive: Archive, name: str) -> bool:
    """Whether an .flp is FL Studio's: floppy disk images have the same suffix."""
    try:
        return archive.head(name).startswith(MAGIC)
    except Error:
        return False
