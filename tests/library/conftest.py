import pytest

from tests.library.making import confine_to_home
from vstpreset.library import Library


@pytest.fixture
def library(tmp_path, home, monkeypatch):
    confine_to_home(monkeypatch, home)
    return Library(tmp_path / "data" / "index.sqlite")


@pytest.fixture
def tree(tmp_path):
    folder = tmp_path / "presets"
    folder.mkdir()
    return folder
