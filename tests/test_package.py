import ast
import importlib
import inspect
import re
import tomllib
from pathlib import Path

import pytest

import vstpreset

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize("suffix", ["", ".format", ".library", ".host"])
def test_public_names_exist_and_errors_have_one_root(suffix):
    module = importlib.import_module(f"vstpreset{suffix}")
    for name in module.__all__:
        value = getattr(module, name)
        if name.endswith("Error"):
            assert issubclass(value, vstpreset.Error)


def test_the_wheel_lists_every_package():
    """An editable install finds a package that is missing from the list; a wheel lacks it."""
    if not (ROOT / "cli").is_dir():
        pytest.skip("runs away from the sources")
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    found = {
        ".".join((*prefix, *file.parent.relative_to(ROOT).parts))
        for folder, prefix in (("vstpreset", ()), ("cli", ("vstpreset",)))
        for file in (ROOT / folder).rglob("*.py")
    }
    assert found == set(settings["tool"]["setuptools"]["packages"])


def test_convert_keeps_its_arguments_and_their_defaults():
    sources, destination, *keywords = inspect.signature(vstpreset.convert).parameters.values()
    unset = "to class_id like map au_id au_key from_format jobs db report"
    unset += " plugin from_plugin plugin_class"
    released = dict.fromkeys(unset.split()) | dict.fromkeys(
        ("resave", "install", "force", "dry_run"), False
    )
    released |= {"verify": "state", "timeout": 60.0, "settle": 0.0}
    assert (sources.name, destination.name, destination.default) == ("sources", "destination", None)
    assert released.items() <= {each.name: each.default for each in keywords}.items()


def library_trees():
    folder = Path(vstpreset.__file__).parent
    paths = (path for path in folder.rglob("*.py") if "cli" not in path.relative_to(folder).parts)
    return [(path.name, ast.parse(path.read_text(encoding="utf-8"))) for path in paths]


def calls(tree, name):
    return [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func) == name
    ]


def test_the_library_names_flags_only_in_advice_for_the_commands():
    found = []
    for name, tree in library_trees():
        allowed = [
            node
            for node in ast.walk(tree)
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        ]
        allowed += [call.args[0] for call in calls(tree, "Command")]
        exempt = {id(node) for each in allowed for node in ast.walk(each)}
        texts = [
            node
            for node in ast.walk(tree)
            if isinstance(node, ast.Constant) and id(node) not in exempt
        ]
        found += [
            (name, node.value)
            for node in texts
            if re.search(r"[ `](--[a-z]+|-o\b)", str(node.value))
        ]
    # That one is pip's.
    assert [(name, text) for name, text in found if "pip install" not in text] == []


def test_no_template_is_an_f_string():
    """A name with braces in it would be taken for a field."""
    for name, tree in library_trees():
        templates = [call.args[1] for call in calls(tree, "Note") if len(call.args) == 2]
        for node in ast.walk(tree):
            if isinstance(node, ast.Assign | ast.AugAssign) and ast.unparse(node).startswith(
                "template "
            ):
                templates.append(node.value)
        parts = [node for template in templates for node in ast.walk(template)]
        assert not any(isinstance(node, ast.JoinedStr) for node in parts) or name == "notes.py", (
            name
        )
