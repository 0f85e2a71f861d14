"""Declaring options for Typer: one at a time, or a group that reaches a command as one value."""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

import typer


def option(usage: str, explanation: str, **settings: Any) -> Any:
    """An option, from its flags and the word for its value: `--output -o FILE`, or `--force`."""
    *flags, metavar = words = usage.split()
    if metavar.startswith("-"):
        return typer.Option(*words, help=explanation, **settings)
    return typer.Option(*flags, metavar=metavar, help=explanation, **settings)


class Group(NamedTuple):
    """In `Annotated[T, Group(make)]`, the parameters of `make` are options, and it gives a T."""

    make: Callable[..., object]


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it, with each group's options in the place of that parameter."""
    parameters: list[inspect.Parameter] = []
    groups = {}
    for name, parameter in inspect.signature(command).parameters.items():
        group = getattr(parameter.annotation, "__metadata__", [None])[0]
        if isinstance(group, Group):
            members = inspect.signature(group.make).parameters
            groups[name] = group.make, list(members)
            parameters += members.values()
        else:
            parameters.append(parameter)

    def run(**values: object) -> None:
        for name, (make, members) in groups.items():
            values[name] = make(**{member: values.pop(member) for member in members})
        command(**values)

    by_keyword = [each.replace(kind=each.KEYWORD_ONLY) for each in parameters]
    run.__signature__ = inspect.Signature(by_keyword)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    run.__doc__ = command.__doc__
    return run
