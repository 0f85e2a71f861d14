"""Saying which keyword was meant, where a call has one that is unknown."""

import functools
import inspect
from collections.abc import Callable, Collection, Iterable
from typing import ParamSpec, TypeVar

from vstpreset.system.errors import UsageError

_Parameters = ParamSpec("_Parameters")
_Value = TypeVar("_Value")

# Likely guesses that are spelled nothing like the keyword.
_OTHER_SPELLINGS = {"output": "destination", "format": "to", "overwrite": "force"}


class KeywordError(UsageError, TypeError):
    """A call has a keyword that is no option. It is a TypeError too, as Python's own is."""


def check_keywords(caller: str, keywords: Iterable[str], known: Collection[str]) -> None:
    for keyword in (one for one in keywords if one not in known):
        from difflib import get_close_matches

        near = get_close_matches(_OTHER_SPELLINGS.get(keyword, keyword), known, 1, 0.7)
        advice = f"did you mean {near[0]!r}?" if near else f"it has {', '.join(sorted(known))}"
        raise KeywordError(f"{caller}() has no option {keyword!r}; {advice}")


def checking_keywords(function: Callable[_Parameters, _Value]) -> Callable[_Parameters, _Value]:
    @functools.wraps(function)
    def call(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Value:
        check_keywords(function.__name__, keywords, inspect.signature(function).parameters)
        return function(*arguments, **keywords)

    return call
