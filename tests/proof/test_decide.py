"""The verdict, from the evidence alone. docs/proof.md tells users the same."""

import itertools

import pytest

from vstpreset.proof.verdict import LOSS, Evidence, Flaw, decide

NONE, DOUBT, UNSURE, GUESS, WRONG = Flaw.NONE, Flaw.DOUBT, Flaw.UNSURE, Flaw.GUESS, Flaw.WRONG
SOUNDS = (None, "same", "alike", "unknown", "different")
PROOFS = {"A": "audio", "P": "parameters", "S": "state", "-": None}

# The letters are for each of SOUNDS: first where the state was read, then where values were copied.
TABLE = [
    (NONE, {}, "PAPPS", "PAPPS"),
    (NONE, {"by_values": "state"}, "SASSS", "SASSS"),
    (NONE, {"must_match": True}, "PAPP-", "PAPP-"),
    (DOUBT, {}, "PAPPS", "PAPP-"),
    (DOUBT, {"plugins_differ": True}, "PAPPS", "PAPPS"),
    (DOUBT, {"is_slight": True}, "PAPPS", "PAPPS"),
    (UNSURE, {}, "SASSS", "SASS-"),
    (UNSURE, {"plugins_differ": True}, "SASSS", "SASSS"),
    (UNSURE, {"without_flaws": "same"}, "SASSS", "SSSS-"),
    (GUESS, {"without_flaws": "same"}, "SASSS", "SSSS-"),
    (GUESS, {}, "SASSS", "SASS-"),
    (GUESS, {"plugins_differ": True, "is_slight": True}, "SASSS", "SASS-"),
    (WRONG, {}, "SASS-", "-AS--"),
    (WRONG, {"plugins_differ": True}, "SASSS", "-AS--"),
    (Flaw.BYPASSED, {"plugins_differ": True}, "SAS--", "SAS--"),
    (Flaw.LOST_VALUE, {}, "SSSSS", "-SS--"),
    (Flaw.LOST_VALUE, {"without_flaws": "same"}, "SSSSS", "SSSSS"),
    (Flaw.LOST_VALUE, {"without_flaws": "different", "plugins_differ": True}, "-SS--", "-SS--"),
    (Flaw.LOST_CONTENT, {}, "SSSSS", "SSSSS"),
    (Flaw.LOST_CONTENT, {"without_flaws": "different", "plugins_differ": True}, "-SS--", "-SS--"),
    (Flaw.LOST_FILE, {"without_flaws": "same"}, "-----", "-----"),
]


@pytest.mark.parametrize(("flaws", "more", "native", "copied"), TABLE)
def test_the_table(flaws, more, native, copied):
    for is_native, letters in ((True, native), (False, copied)):
        proofs = [decide(Evidence(is_native, flaws, sound=sound, **more)) for sound in SOUNDS]

        assert proofs == [PROOFS[letter] for letter in letters], is_native


def all_evidence():
    flags, proofs = (False, True), ("state", "parameters")
    flaws = [one | other for one, other in itertools.combinations([NONE, NONE, *Flaw], 2)]
    fields = (flags, flaws, proofs, SOUNDS, flags, SOUNDS, flags, flags)
    return map(Evidence._make, itertools.product(*fields))


def test_only_a_null_without_a_loss_is_proof_by_audio():
    for evidence in all_evidence():
        is_whole = not evidence.flaws & (LOSS | Flaw.LOST_FILE)

        assert decide(evidence) != "audio" or (evidence.sound == "same" and is_whole), evidence


def test_a_further_flaw_never_makes_the_verdict_better():
    ranks = [None, "state", "parameters", "audio"]
    for evidence in all_evidence():
        for flaw in evidence.flaws:
            fewer = evidence._replace(flaws=evidence.flaws & ~flaw)

            assert ranks.index(decide(evidence)) <= ranks.index(decide(fewer)), evidence
