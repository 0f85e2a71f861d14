import sys

import pytest


@pytest.fixture
def vst3_folder(home):
    """The user's standard folder for VST3 plugins."""
    places = {
        "win32": "AppData/Local/Programs/Common/VST3",
        "darwin": "Library/Audio/Plug-Ins/VST3",
    }
    return home / places.get(sys.platform, ".vst3")
