import random

from vstpreset.proof.survey import Survey


def heard(presets):
    survey = Survey()
    return [number for number, moves in enumerate(presets) if survey.takes(moves)]


def test_the_first_few_are_heard_and_then_any_that_goes_further():
    near = {0: 0.1, 1: 0.1}

    assert heard([*[near] * 50, {0: 0.2, 1: 0.2}, *[near] * 50]) == [0, 1, 2, 50]


def test_a_parameter_that_no_heard_preset_moved_is_heard():
    usual = {0: 0.5, 1: 0.5}

    assert heard([*[usual] * 10, {2: 0.5}, {2: 0.5}]) == [0, 1, 2, 10]


def test_of_thousands_few_are_heard_and_one_of_them_is_about_the_furthest():
    chance = random.Random(1)
    presets = [{key: chance.random() for key in chance.sample(range(200), 8)} for _ in range(4000)]

    distances = [sum(presets[number].values()) for number in heard(presets)]

    assert len(distances) < 12
    assert max(distances) > 0.8 * max(sum(moves.values()) for moves in presets)
