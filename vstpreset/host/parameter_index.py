"""Finding a parameter by what a user calls it."""

from collections.abc import Mapping
from typing import TypeVar

from vstpreset.host.description import Parameter
from vstpreset.host.errors import ParameterError

Key = TypeVar("Key", int, str, int | str)


class ParameterIndex:
    def __init__(self, plugin_name: str, parameters: tuple[Parameter, ...]) -> None:
        self.all = parameters
        self._plugin_name = plugin_name
        self._by_id = {parameter.id: parameter for parameter in parameters}

    def find(self, key: int | str) -> Parameter:
        if not isinstance(key, str):
            if key in self._by_id:
                return self._by_id[key]
            raise ParameterError(f"{self._plugin_name} has no parameter with the id {key}.")
        folded = key.strip().casefold()
        matches = (
            [each for each in self.all if each.name == key]
            or [each for each in self.all if each.name.casefold() == folded]
            or [each for each in self.all if str(each.id) == folded]
            or [each for each in self.all if folded and each.short_name.casefold() == folded]
        )
        if len(matches) == 1:
            return matches[0]
        if matches:
            ids = ", ".join(str(each.id) for each in matches)
            raise ParameterError(
                f"{self._plugin_name} has several parameters called {key!r}. Use an id: {ids}."
            )
        raise ParameterError(f"{self._plugin_name} has no parameter {key!r}. {self._hint(folded)}")

    def by_id(self, values: Mapping[Key, float]) -> dict[int, float]:
        """Normalized values, checked, under their parameters' ids."""
        checked = {}
        for key, value in values.items():
            parameter = self.find(key)
            # A meter may stray out of range, and is never set anyway.
            if not 0 <= value <= 1 and "read-only" not in parameter.flags:
                raise ParameterError(
                    f"{self._plugin_name}: {parameter.name!r} takes normalized values "
                    f"from 0 to 1, not {value}."
                )
            checked[parameter.id] = float(value)
        return checked

    def _hint(self, folded: str) -> str:
        from difflib import get_close_matches

        names = {each.name.casefold(): each.name for each in self.all}
        close = [repr(names[name]) for name in get_close_matches(folded, names)]
        return f"Did you mean {' or '.join(close)}?" if close else "`inspect` lists those it has."
