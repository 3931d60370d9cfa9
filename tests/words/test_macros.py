"""mypy checks the macros that are called by name. These are the ones that are named after a value."""

from typing import get_args

import pytest

from advisor.model.everyday.diseases import DISEASES, LEVELS
from advisor.model.everyday.steps import STEPS
from advisor.model.measures import EVERYDAY_MEASURES, WAVE_MEASURES
from advisor.model.outcome import Highlight, Limit
from advisor.words.macros import Macros
from advisor.words.topics.steps import Site
from tests.macro_stubs import macros_in

NAMED_AFTER = {
    "illness": {*LEVELS, *DISEASES, "rising", "steady", "falling"},
    "measures": {
        *(measure.field for measure in (*WAVE_MEASURES, *EVERYDAY_MEASURES)),
        *get_args(Highlight.__annotations__["reason"]),
    },
    "overview": {"paused", "no_data", "waiting"},
    "staff": {*LEVELS, "rising", "falling"},
    "reasons": set(get_args(Limit)) - {"steps"},
}


@pytest.mark.parametrize("topic", NAMED_AFTER)
def test_each_value_has_its_macro(topic):
    assert NAMED_AFTER[topic] - macros_in(topic).keys() == set()


@pytest.mark.parametrize("step", STEPS)
def test_each_step_is_worded_wherever_it_can_appear(step):
    def everywhere(code):
        words, site = (
            Macros(code, ""),
            Site(tiny=False, needed_on_site=False, home_days=1, who_has_home_days="", in_turns=False),
        )
        told = [words.steps.macro_for(step)(site), words.staff.macro_for(step)(site)]
        told += [words.steps.drop((step,))] if STEPS[step].is_burden else []
        return [*told, words.speech.step(step), f"Get ready: {words.outlook.macro_for(step)(site)}"]

    for english, german in zip(everywhere("en"), everywhere("de"), strict=True):
        assert " " in english and english != german and "_" not in english + german


def test_a_step_without_its_wording_is_an_error_and_not_its_key():
    words = Macros("en", "")
    for say in (lambda: words.steps.drop(("new_step",)), lambda: words.speech.step("new_step")):
        with pytest.raises(Exception, match="new_step"):
            say()
