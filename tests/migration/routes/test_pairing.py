import pytest
from hypothesis import given
from hypothesis import strategies as st

from vstpreset.host import Parameter
from vstpreset.migration.routes.pairing import pair_parameters
from vstpreset.system.errors import ConversionError


def parameters(*names, first=0):
    return [Parameter(first + index, name) for index, name in enumerate(names)]


def paired(old, new, by_hand=None, **options):
    pairing = pair_parameters(old, new, by_hand=by_hand or {}, remapped={}, **options)
    return {key: twin.id for key, twin in pairing.pairs.items()}, [p.id for p in pairing.unpaired]


def test_cut_namesakes_pair_in_their_order():
    old = parameters("Crossover freq", "Gain", "Crossover freq")
    new = parameters("Gain", "Crossover freq 1", "Crossover freq 2", first=3)

    assert paired(old, new) == ({0: 4, 1: 3, 2: 5}, [])
    assert paired(new, old) == ({3: 1, 4: 0, 5: 2}, [])


def test_namesakes_in_unequal_numbers_stay_unpaired():
    assert paired(parameters("Freq", "Freq"), parameters("Freq", "Freq", "Freq")) == ({}, [0, 1])


def test_a_short_name_is_not_taken_for_a_cut_one():
    old, new = parameters("Gain", "Sidechain filter"), parameters("Gain Trim", "Sidechain filter")

    assert paired(old, new) == ({1: 1}, [0])


def test_names_outrank_ids_that_moved():
    old, new = parameters("Cutoff", "Drive", "Old"), parameters("Drive", "Cutoff", "Renamed")

    assert paired(old, new, same_ids=True) == ({0: 1, 1: 0, 2: 2}, [])


def test_nameless_values_pair_only_where_order_is_known_and_the_count_fits():
    old, new = parameters("", ""), parameters("A", "B", first=7)

    assert paired(old, new) == ({}, [0, 1])
    assert paired(old, new, same_order=True) == ({0: 7, 1: 8}, [])
    assert paired(old[:1], new, same_order=True) == ({}, [0])


def test_a_map_pairs_and_drops():
    old, new = parameters("A", "B"), parameters("X", "Y", first=5)

    assert paired(old, new, {"a": "6", "1": None}) == ({0: 6}, [])
    with pytest.raises(ConversionError, match="the new plugin has no parameter 'Z'"):
        paired(old, new, {"A": "Z"})
    with pytest.raises(ConversionError, match="two parameters with 'X'"):
        paired(old, new, {"A": "X", "B": "X"})


@given(st.lists(st.text("abc", min_size=1, max_size=12), max_size=8), st.sampled_from([8, 10, 99]))
def test_cutting_names_never_makes_a_wrong_pair(names, length):
    new = parameters(*names, first=100)

    pairs, _ = paired(parameters(*(name[:length] for name in names)), new)

    assert all(new_id == 100 + old_id for old_id, new_id in pairs.items())


def test_a_key_in_the_short_name_pairs_a_renamed_parameter():
    old = [Parameter(0, "Enable sine", "refer"), Parameter(1, "Attack time", "Attack")]
    new = [Parameter(7, "Attack curve", "Attack"), Parameter(8, "Enable generator", "refer")]

    assert paired(old, new) == ({0: 8}, [1])


def test_a_bypass_that_only_one_side_flags_does_not_shift_the_places():
    old = parameters("Bypass", "Gain", "Mix", "Switch")
    new = parameters("Bypass", "Gain", "Mix", "Menu", "Renamed switch", first=10)
    new[0] = new[0]._replace(flags=frozenset({"bypass"}))

    assert paired(old, new, may_guess=True) == ({0: 10, 1: 11, 2: 12}, [3])
    assert paired(old, new[:3] + new[4:], may_guess=True)[0][3] == 14
