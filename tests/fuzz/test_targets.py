"""The fuzz targets without atheris, so that they keep up with the code."""

import random

import pytest

from tests.fuzz import seeds
from tests.fuzz.mutations import reword, stretch
from tests.fuzz.targets import TARGETS
from vstpreset.format.containers import CONTAINERS


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_accepts_its_seeds_and_survives_changes_to_them(name):
    target, chance = TARGETS[name], random.Random(name)
    inputs = target.seeds()

    accepted = [seed for seed in inputs if target.run(seed)]
    for seed in chance.choices(inputs, k=20):
        target.run(reword(seed, chance))
        target.run(stretch(seed, chance, 100))
        target.run(seed[: chance.randrange(len(seed) + 1)])

    assert len(accepted) > len(inputs) / 2


def test_every_container_is_fuzzed():
    inputs = {seed for target in TARGETS.values() for seed in target.seeds()}

    assert [one.name for one in CONTAINERS if inputs.isdisjoint(seeds.files(one.name))] == []
