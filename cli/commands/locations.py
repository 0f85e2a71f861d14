"""`vstpreset locations`"""

import dataclasses

from vstpreset.library import Library

from .. import options, output


def command(
    db: options.Database = None, apps: options.Apps = None, as_json: options.Json = False
) -> None:
    """Show where presets are looked for, in priority order."""
    library = Library(db, apps=apps or ())
    locations = library.locations()
    if as_json:
        for location in locations:
            output.emit_json(dataclasses.asdict(location))
        return
    output.table(
        ("Type", "Exists", "Writable", "Presets", "Path"),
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
