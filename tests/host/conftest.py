from contextlib import ExitStack

import pytest

from vstpreset.host import open_plugin


@pytest.fixture
def opened():
    """`open_plugin`, closing the plugin when the test ends."""
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(open_plugin(*arguments, **options))


@pytest.fixture
def suite(opened, suite_vst3):
    """`suite("Gain")` opens that class of our test module."""
    return lambda name, **options: opened(suite_vst3, name, **options)
