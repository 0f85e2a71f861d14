import pytest

from tests.library.making import link, write
from vstpreset.system.folders import entries, is_folder

PASSED_OVER = [
    *("$RECYCLE.BIN", "$Recycle.Bin", ".Trashes", ".Trash", ".Trash-1000"),
    *("System Volume Information", ".git", "__MACOSX", "._Lead.fxp", ".vstpreset-1-2.tmp"),
]


@pytest.mark.parametrize("name", PASSED_OVER)
def test_bins_and_metadata_are_passed_over(tmp_path, name):
    kept = ["$pecial", ".Trashy", ".hidden", "Recycled", "Trash"]
    for each in (name, *kept):
        (tmp_path / "top" / each).mkdir(parents=True)
    assert sorted(entry.name for entry in entries(str(tmp_path / "top"))) == kept


def test_a_missing_folder_raises(tmp_path):
    with pytest.raises(FileNotFoundError):
        entries(str(tmp_path / "missing"))


def test_a_loop_of_links_is_no_folder(tree):
    write(tree / "Pads" / "Warm.fxp", b"")
    link(tree / "loop", tree / "loop")
    link(tree / "other", tree / "Pads")
    found = {entry.name: is_folder(entry) for entry in entries(str(tree))}
    assert found == {"Pads": True, "other": True, "loop": False}
