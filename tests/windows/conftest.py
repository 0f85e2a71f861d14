import sys

import pytest

collect_ignore_glob = [] if sys.platform == "win32" else ["test_*.py"]


@pytest.fixture
def habit(monkeypatch):
    """`habit("dialog")` is the path of a DLL that does so when it is started."""
    from tests.plugins.fixtures import built
    from tests.windows.binaries import HABITS

    def choose(name):
        monkeypatch.setenv("VSTPRESET_TEST_HABIT", name)
        return built(HABITS)

    return choose
