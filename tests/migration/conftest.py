import pytest

import vstpreset


@pytest.fixture
def convert(tmp_path):
    """Converts bytes, and gives the preset written, or None, and the result."""

    def run(data, suffix=".vstpreset", like=None, **options):
        (tmp_path / "in").write_bytes(data)
        if like:
            options["like"] = tmp_path / "like"
            options["like"].write_bytes(like)
        (result,) = vstpreset.convert(
            tmp_path / "in", tmp_path / f"out{suffix}", force=True, **options
        )
        assert result.proof == "none"
        return (vstpreset.read(result.output) if result.output else None), result

    return run
