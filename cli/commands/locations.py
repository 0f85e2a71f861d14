"""`vstpreset locations`"""

import dataclasses

from vstpreset.library import Library

from .. import options, output
from ..tables import Column
from ..terminal import Style

_STYLES: dict[str, Style] = {"yes": "good", "no": "faint", "offline": "warning"}
_COLUMNS = (
    Column("Type", "whole"),
    Column("Exists", "whole", style=_STYLES.get),
    Column("Writable", "whole"),
    Column("Presets", "count"),
    Column("Path", "wrap"),
)


def command(
    db: options.Database = None, apps: options.Apps = None, as_json: options.Json = False
) -> None:
    """They are in order of priority. A preset hides one of the same name and plugin
    further down.
    """
    library = Library(db, apps=apps or ())
    locations = library.locations()
    if as_json:
        for location in locations:
            output.emit_json(dataclasses.asdict(location))
        return
    output.table(
        _COLUMNS,
        [
            (
                location.type,
                "offline" if location.offline else "yes" if location.exists else "no",
                "yes" if location.writable else "no",
                f"{location.count:,}",
                location.path + (" (with projects)" if location.projects else ""),
            )
            for location in locations
        ],
    )
    output.note(f"Presets are counted as of the last `vstpreset index`, in {library.path}")
