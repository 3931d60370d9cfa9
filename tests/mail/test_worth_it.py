"""Whether the steps are worth their cost."""

import pytest

from advisor import Profile
from tests.deciding import outcome_of
from tests.mail.advised import advised, estimated, mail_of
from tests.servers import text_of

LITTLE = "would save less than one sick day a year"


def texts(profile, *ill):
    return [text_of(mail_of(week)) for week in advised(profile, *map(estimated, ill))]


@pytest.mark.parametrize(
    ("steps", "place", "saving"), [("home_day,hands,air", 1, "1 sick day"), ("hands,home_day", 2, "0.8 sick days")]
)
def test_the_step_that_costs_more_than_it_saves_is_the_managers_call(steps, place, saving):
    (text,) = texts(Profile.from_preset("office", employees=100, steps=steps), 12_000)
    (marked,) = (line for line in text.splitlines() if "(your call)" in line)
    assert marked.startswith(f"{place}. Have each person work from home")
    assert f"This step costs about 5 working days and saves about {saving}." in marked


@pytest.mark.parametrize("ill", [5000, 9000])
def test_no_cost_warning_when_steps_are_cheap_or_none_is_taken(ill):
    (text,) = texts(Profile.from_preset("office", employees=100), ill)
    assert "your call" not in text and LITTLE not in text


def test_no_cost_warning_for_a_loss_of_minutes_at_a_site_of_two():
    (text,) = texts(Profile.from_preset("office", employees=2, contacts=1), 9000)
    assert "cost less than half a working day" in text and "your call" not in text


def test_a_site_whose_steps_save_next_to_nothing_is_told_once():
    mails = texts(Profile.from_preset("office", employees=3), 5000, 5000, 12_000, 5000)
    assert [LITTLE in text for text in mails] == [True, False, False, False]


@pytest.mark.parametrize(("preset", "replayed"), [("office", 17.6), ("hybrid", 8.8), ("onsite", 16.9)])
def test_the_typical_year_is_near_the_mean_of_four_replayed_years(preset, replayed):
    outcome = outcome_of(Profile.from_preset(preset, employees=100), 5000)
    assert outcome.sick_days_saved_a_year == pytest.approx(replayed, rel=0.2)
