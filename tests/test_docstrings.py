"""The help that Shift-Tab shows must describe the call that it stands under."""

import importlib
import inspect
import re

import pytest

MODULES = [
    "basis",
    "contingency",
    "contracts",
    "grouping",
    "laws",
    "mortality",
    "paid_up",
    "reserves",
    "retention",
    "ruin",
    "surrender",
    "unearned",
    "unexpired",
    "valuation",
]


def public_callables():
    for module_name in MODULES:
        module = importlib.import_module(f"actulib.{module_name}")
        for name in module.__all__:
            member = getattr(module, name)
            if callable(member):
                yield f"{module_name}.{name}", member
            if inspect.isclass(member):
                for method in vars(member):
                    if not method.startswith("_") and inspect.isroutine(getattr(member, method)):
                        yield f"{module_name}.{name}.{method}", getattr(member, method)


def documented_parameters(member):
    """The names at the margin of the section Parameters, in order."""
    section = re.search(
        r"^Parameters\n-+\n(.*?)(?=^\w+\n-+$|\Z)", inspect.getdoc(member) or "", re.M | re.S
    )
    entries = re.findall(r"^\w[\w, ]*", section[1], re.M) if section else []
    return [name.strip() for entry in entries for name in entry.split(",")]


DOCUMENTED = {name: member for name, member in public_callables() if documented_parameters(member)}


def test_the_calls_of_the_manual_are_documented():
    assert DOCUMENTED.keys() >= {
        "basis.Basis",
        "retention.study_portfolio",
        "ruin.study_claims",
        "unearned.totals",
        "unearned.value_covers",
        "valuation.totals",
        "valuation.value_policies",
    }


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_help_names_every_parameter_in_order_and_the_result(name):
    member = DOCUMENTED[name]
    parameters = [each for each in inspect.signature(member).parameters if each != "self"]
    assert documented_parameters(member) == parameters
    assert inspect.isclass(member) or "\nReturns\n-------\n" in inspect.getdoc(member)
