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
    ("steps", "said"),
    [
        ("home_day,hands,air", "consider moving “One more day at home” down your list"),
        ("hands,home_day", "consider taking “One more day at home” off your list"),
        ("hands,home_day,home_day", "consider taking “One more day at home” off your list"),
    ],
)
def test_steps_that_cost_more_than_they_save_name_the_costly_one(steps, said):
    (text,) = texts(Profile.from_preset("office", employees=100, steps=steps), 12_000)
    assert f"That is more days than they save, so {said}." in text


@pytest.mark.parametrize("ill", [5000, 9000])
def test_cheap_steps_and_no_steps_get_no_such_sentence(ill):
    (text,) = texts(Profile.from_preset("office", employees=100), ill)
    assert "more days than they save" not in text and LITTLE not in text


def test_a_site_of_two_is_not_told_to_give_up_staying_home_over_minutes():
    (text,) = texts(Profile.from_preset("office", employees=2, contacts=1), 9000)
    assert "cost less than half a working day" in text and "more days than they save" not in text


def test_a_site_whose_steps_save_next_to_nothing_is_told_once():
    mails = texts(Profile.from_preset("office", employees=3), 5000, 5000, 12_000, 5000)
    assert [LITTLE in text for text in mails] == [True, False, False, False]


@pytest.mark.parametrize(("preset", "replayed"), [("office", 17.6), ("hybrid", 8.8), ("onsite", 16.9)])
def test_the_typical_year_is_near_the_mean_of_four_replayed_years(preset, replayed):
    outcome = outcome_of(Profile.from_preset(preset, employees=100), 5000)
    assert outcome.sick_days_saved_a_year == pytest.approx(replayed, rel=0.2)
