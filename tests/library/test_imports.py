import subprocess
import sys

import vstpreset.library


def test_asking_for_plugins_loads_no_search_or_refresh(library):
    library.refresh()
    code = (
        "import sys; from vstpreset.library import Library; library = Library(sys.argv[1]);"
        "library.plugins(), library.modules(), library.indexed_classes(); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code, library.path], text=True).split()
    unwanted = ("duplicates", "index.refresh", "index.walk", "search.hits", "search.conditions")
    assert {f"vstpreset.library.{name}" for name in unwanted}.isdisjoint(loaded)


def test_every_public_name_is_there():
    for name in vstpreset.library.__all__:
        assert getattr(vstpreset.library, name).__name__ == name
        assert name in dir(vstpreset.library)
