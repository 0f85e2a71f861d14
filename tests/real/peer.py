"""The process in which the peers load one pair: `python -m tests.real.peer FOLDER [FILE...]`.

With no file it makes the pair's presets and cases. Else it loads each written file, and keeps
what it saw. `bench.py` starts it and reads its answers.
"""

import os
import pickle
import struct
import sys
from pathlib import Path

import numpy as np

from tests.real import bench, matching, presets, sound, states
from tests.real.hosts import New, Old, Parameter, lsp_class
from tests.real.judge import RIGHT, WRONG, Case, Control, Seen, Wanted, faults, is_close
from tests.real.pairs import LSP, OTHER, Pair

BY_VALUES, BY_ORDER = "setting the parameters", "copying the values in order"


class Peers:
    def __init__(self, folder: Path, pair: Pair, lsp: dict | None, place: dict[str, Parameter]):
        self.folder, self.pair, self.lsp, self.place = folder, pair, lsp, place

    def new(self) -> New:
        return New(self.pair.new, self.lsp)

    def wait(self, preset: Path) -> float:
        return 0.5 if self.pair.product == OTHER or preset.stem.startswith("sample") else 0

    def inputs(self) -> int:
        """The main ones. A VST2's further inputs are its sidechain, which stays silent."""
        return min(self.new().plugin.num_input_channels, 2)

    def takes_file(self, preset: Path) -> Path:
        return self.folder / f"{preset.name}.takes"

    def look(
        self, preset: Path, *state: bytes | None, is_copy: bool = False, gain: float = 1
    ) -> Seen:
        """Load a state into a new instance, and compare it with the old plugin's takes."""
        takes, copies = pickle.loads(self.takes_file(preset).read_bytes())
        new = self.new().load(*state)
        audio = gain * new.take(self.wait(preset), 2)
        texts = {
            key: new.plugin.param_to_text(each.index, new.plugin.get_param(each.index))
            for key, each in self.place.items()
            if self.lsp  # DPF's controllers misread, and its states are exact
        }
        is_like = any(sound.compare([each], audio).word != "changed" for each in copies)
        if is_copy and self.pair.product == OTHER:
            bench.store(self.takes_file(preset), (takes, [*copies, audio]))
        heard = sound.compare(takes, audio)
        if heard.word == "changed" and self.place and not self.lsp:
            # Some sound different with the order of a host's calls, which no preset can mend.
            again = Old(self.pair.new)  # in the same host as the takes
            for each in self.place.values():
                again.set(each.index, new.plugin.get_param(each.index))
            if sound.compare(takes, gain * again.take(0, self.inputs())).word != "changed":
                heard = heard._replace(word="slight")
        return Seen(new.settings(), texts, heard, is_like or is_copy)

    def record(self, preset: Path, delays: tuple[int, ...]) -> None:
        """The old plugin's takes: only the first if the second is the same."""
        inputs, takes = self.inputs(), []
        for delay in delays:
            takes.append(Old(self.pair.old, preset).take(self.wait(preset), inputs, delay))
            if len(takes) == 2 and np.array_equal(*takes, equal_nan=True):
                takes.pop()
                break
        bench.store(self.takes_file(preset), (takes, []))


class Maker:
    """Makes the cases of one pair."""

    def __init__(self, folder: Path, pair: Pair) -> None:
        old = Old(pair.old)
        self.pair, self.bank, self.start = pair, old.state(), old.parameters()
        lsp = lsp_class(pair.new, self.bank[16:20]) if pair.product == LSP else None
        names, new = [name for name, _, _ in self.start], New(pair.new, lsp)
        self.initial, self.controls = new.component(), new.controls(names)
        place = {} if pair.product == OTHER else matching.places(new, self.controls)
        if place:  # some meters are flagged automatable, but no state holds them
            self.controls = sorted(place.values())
        self.peers = Peers(folder, pair, lsp, place)
        # LSP's VST2 names each parameter after its port.
        self.partners = (
            {index: place[name] for index, name in enumerate(names) if name in place}
            if lsp
            else matching.by_name(names, self.controls)
        )

    def case(self, path: Path) -> Case:
        peers, case = self.peers, Case(path, by_sound_alone=self.pair.product == OTHER)
        rows = Old(self.pair.old, path).parameters()
        values = {new.index: rows[index][1] for index, new in self.partners.items()}
        chunk = states.chunk(path.read_bytes())
        copies = {}
        if case.by_sound_alone:
            copies[BY_VALUES] = peers.new().copy_all(values).component()
            if chunk is not None:
                wrapper = b"VstW" + struct.pack(">3I", 8, 1, 0)
                copies["the bare chunk"] = chunk
                copies["the chunk in a bank"] = wrapper + states.with_chunk(self.bank, chunk)
            case.blind_copies = tuple(copies)[1:]
        else:
            solved = self._want(case, rows, values, is_list=chunk is None)
            copies[BY_VALUES] = peers.new().copy_all(solved).component()
            if chunk is not None and not peers.lsp:
                case.blind_copies = (BY_VALUES,)  # DPF's chunk names its values
        if chunk is None and [self.partners.get(at) for at in range(len(rows))] == self.controls:
            copies[BY_ORDER] = peers.new().copy_all(values).component()
            case.blind_copies = (BY_ORDER,)
        # Where no copy agrees, later starts show how much is owed to an LFO or to seeded noise.
        for delays in ((0, 0, 0), (0, 0x4000, 0xC000)):
            peers.record(path, delays)
            seen = {state: peers.look(path, state, is_copy=True) for state in set(copies.values())}
            if any(each.heard.word == "agrees" for each in seen.values()):
                break
        case.copies = {name: seen[state] for name, state in copies.items()}
        self._add_controls(case, copies[BY_VALUES], rows)
        return case

    def _want(self, case: Case, rows: list, values: dict[int, float], is_list: bool) -> dict:
        """Fill in what the new state should hold. Returns the normalized values that give it."""
        new, place = self.peers.new(), self.peers.place
        keys = {parameter: key for key, parameter in place.items()}
        initial, blind = new.settings(), new.copy_all(values).settings()
        if self.peers.lsp:
            held, start = map(states.old_lsp_ports, (case.path.read_bytes(), self.bank))
        else:
            held, start = ({name: value for name, value, _ in each} for each in (rows, self.start))
        amounts, choices = {}, {}
        for index, parameter in self.partners.items():
            if (key := keys.get(parameter)) is None:
                continue
            name, _, text = rows[index]
            plain = held[name] if self.peers.lsp else matching.number(text)
            amounts[key] = blind[key] if plain is None else plain
            choice = matching.same_choice(new, parameter, text, amounts[key])
            if choice is not None:
                choices[parameter.index] = choice
        chosen = new.set_all(choices).settings()
        for index, parameter in self.partners.items():
            if key := keys.get(parameter):
                name, _, text = rows[index]
                amounts[key] = chosen[key] if parameter.index in choices else amounts[key]
                shown = text if matching.number(text) is not None else ""
                guess = blind[key] if is_list else None
                case.wanted[key] = Wanted((name, parameter.name), amounts[key], shown, guess)
        paired = {rows[index][0] for index in self.partners}
        for name, value in held.items():
            if name not in paired and not is_close(value, start[name]):
                if self.peers.lsp and name in initial:  # a path, or a port that is no parameter
                    names = (name, Path(value).name) if isinstance(value, str) else (name,)
                    case.wanted[name] = Wanted(names, value)
                else:
                    case.dropped[name] = value
        case.spare = {key: initial[key] for key in place if key not in case.wanted}
        solved = matching.solve(new, place, amounts, values | choices)
        reached = new.set_all(solved).settings()
        for key, amount in amounts.items():
            name = case.wanted[key].names[0]
            # An old default that the new range lacks is not the preset's doing.
            if not is_close(reached[key], amount) and is_close(held[name], start[name]):
                del case.wanted[key]
        return solved

    def _add_controls(self, case: Case, state: bytes, rows: list) -> None:
        """States whose verdict is known, for the judge's self-check."""
        peers, copy = self.peers, case.copies[BY_VALUES]

        def add(what: str, state: bytes, due: str, has_old: bool = False, gain: float = 1) -> None:
            seen = peers.look(case.path, state, gain=gain)
            case.controls.append(Control(what, seen, due, has_old))

        takes, _ = pickle.loads(peers.takes_file(case.path).read_bytes())
        is_first, is_heard = case.path.stem == "1-few", np.abs(takes[0]).max() > 0.01
        if is_first and is_heard and copy.heard.residual_db < -50:
            add("a sound 6 dB louder", state, WRONG, has_old=True, gain=2)
        elif is_first and is_heard and case.by_sound_alone:
            add("a sound 18 dB louder", state, WRONG, has_old=True, gain=8)
        if case.by_sound_alone:
            # Only a preset that the old plugin itself plainly tells from its initial state.
            start = Old(self.pair.old).take(peers.wait(case.path), peers.inputs())
            if (heard := sound.compare(takes, start)).word == "changed" and heard.level_db > 3:
                add("the initial state", self.initial, WRONG, has_old=True)
        elif case.path.stem == "sample":
            port, wanted = next(x for x in case.wanted.items() if isinstance(x[1].value, str))
            case.controls.append(Control("a dropped path", copy, WRONG, has_old=False))
            add("a kept path", states.new_lsp_with_path(state, port, wanted.value), RIGHT)
        elif is_first and case.wanted and not faults(case, copy, has_old=False):
            if any(abs(rows[at][1] - self.start[at][1]) > 0.5 for at in self.partners):
                add("the initial state", self.initial, WRONG)
            judged = {peers.place[key] for key in case.wanted}
            index, parameter = max(each for each in self.partners.items() if each[1] in judged)
            altered = (
                peers.new().load(state).set_all({parameter.index: float(rows[index][1] < 0.5)})
            )
            add("an altered value", altered.component(), WRONG)


def main(folder: Path, files: list[str]) -> None:
    pair, seed, count = pickle.loads((folder / bench.REQUEST).read_bytes())
    if not files:
        maker = Maker(folder, pair)
        paths = presets.make(pair, folder / "presets", seed, count, set(maker.partners))
        lsp, place = maker.peers.lsp, maker.peers.place
        bench.store(folder / "plugin", (lsp, place))
        bench.store(folder / bench.CASES, (lsp and lsp["CID"], list(map(maker.case, paths))))
    peers = Peers(folder, pair, *pickle.loads((folder / "plugin").read_bytes()))
    for preset, written in zip(map(Path, files[::2]), map(Path, files[1::2]), strict=True):
        seen = peers.look(preset, *states.vstpreset_parts(written.read_bytes())[1:])
        bench.store(bench.seen_file(folder, preset, written), seen)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
    os._exit(0)  # some peers crash or hang while shutting down
