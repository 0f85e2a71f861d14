from types import SimpleNamespace

from vstpreset.host.audio.render_job import Block
from vstpreset.host.vst3.block_events import BlockEvents


def test_a_jump_is_two_points_so_that_no_plugin_ramps_to_it():
    parameters = SimpleNamespace(values=lambda: {7: 0.1})
    events = BlockEvents(None, parameters, has_midi=False)
    first = Block(0, [], [(10, 7, 0.2), (11, 7, 0.3), (20, 7, 0.4), (20, 7, 0.5)], [])
    points = [(9, 0.1), (10, 0.2), (11, 0.3), (19, 0.3), (20, 0.5)]
    assert events.translate(first) == ({7: points}, [])
    assert events.translate(Block(64, [], [(5, 7, 0.6)], []))[0] == {7: [(4, 0.5), (5, 0.6)]}
    assert events.translate(Block(128, [], [(0, 7, 0.7)], []))[0] == {7: [(0, 0.7)]}
