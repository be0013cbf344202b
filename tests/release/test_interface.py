"""A program written against a release keeps working in every later one."""

import inspect
import pkgutil
from importlib import import_module

import pytest

from support.promises import PUBLIC_MODULES, interface, is_looser, members_of, public_names, recorded_interface


def test_no_public_name_signature_flag_or_result_code_has_gone_or_changed():
    today = interface()
    assert sorted(line for line in recorded_interface() - today if not any(is_looser(now, line) for now in today)) == []


@pytest.mark.parametrize(
    ("now", "recorded", "holds"),
    [
        ("f(a) -> int", "f(a, b) -> int", True),
        ("f(a, b) -> int", "f(a) -> int", False),
        ("f(a) -> str", "f(a, b) -> int", False),
        ("g(a) -> int", "f(a, b) -> int", False),
        ("run needs:", "run needs: --member", True),
        ("run needs: --day --member", "run needs: --member", False),
        ("f: 1 positional_or_keyword b: None | str = None", "f: 1 positional_or_keyword b: str", True),
        ("f: 2 positional_or_keyword b: None | str = None", "f: 1 positional_or_keyword b: str", False),
        ("f: 1 positional_or_keyword b: None | int = None", "f: 1 positional_or_keyword b: str", False),
    ],
)
def test_only_an_argument_that_became_optional_keeps_its_recorded_line(now, recorded, holds):
    assert is_looser(now, recorded) is holds


def test_whatever_is_newly_public_is_recorded():
    assert sorted(interface() - recorded_interface()) == [], "run: python tests/support/promises.py"


def test_every_public_name_has_a_docstring_of_its_own():
    bare = []
    for name, value in public_names():
        if inspect.isclass(value):
            bare += [f"{name}.{member}" for member, function, _ in members_of(value) if not function.__doc__]
        # Dataclasses and named tuples make one up from their fields.
        if (inspect.isclass(value) or inspect.isfunction(value) or inspect.ismodule(value)) and (
            not value.__doc__ or value.__doc__.startswith(f"{value.__name__}(")
        ):
            bare.append(name)
    assert bare == []


@pytest.mark.parametrize("layer", ["adapters", "domain", "projections"])
def test_only_the_public_modules_list_names(layer):
    package = import_module(f"clearing_register.{layer}")
    names = [found.name for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
    modules = [package, *(import_module(name) for name in names if not name.endswith("__main__"))]
    listing = {module.__name__.removeprefix("clearing_register.") for module in modules if hasattr(module, "__all__")}
    assert listing == {name for name in PUBLIC_MODULES if name.startswith(layer)}
