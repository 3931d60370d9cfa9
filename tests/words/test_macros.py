"""The types that mypy checks sentences against are those of the templates."""

import inspect
from typing import get_args, get_type_hints

import pytest

from advisor.model.everyday.diseases import DISEASES, LEVELS
from advisor.model.everyday.steps import STEPS
from advisor.model.measures import MEASURES
from advisor.model.outcome import Limit
from advisor.words.rendering import environment
from advisor.words.wording import Words

NAMED_AFTER = {
    "illness": {*LEVELS, *DISEASES, "rising", "steady", "falling"},
    "measures": set(MEASURES),
    "overview": {"paused", "no_data", "waiting"},
    "steps": set(STEPS),
    "staff": {*STEPS, *LEVELS, "rising", "falling"},
    "reasons": set(get_args(Limit)) - {"steps"},
}


@pytest.mark.parametrize(("topic", "protocol"), get_type_hints(Words).items())
def test_each_macro_is_declared_with_its_arguments_or_is_named_after_a_value(topic, protocol):
    module = environment("en").get_template(f"sentences/{topic}.txt").module
    macros = {name: list(each.arguments) for name, each in vars(module).items() if hasattr(each, "arguments")}
    methods = {name: each for name, each in vars(protocol).items() if not name.startswith("_")}
    assert macros.keys() == methods.keys() | NAMED_AFTER.get(topic, set())
    for name, method in methods.items():
        assert list(inspect.signature(method).parameters)[1:] == macros[name], name
