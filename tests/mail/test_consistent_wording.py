"""Sentences that could contradict another part of the same mail."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import pytest

from advisor import Department, Profile
from advisor.words.kinds import wording_of
from tests.mail.advised import FEBRUARY, advised, estimated, mail_of, measured
from tests.servers import text_of

WERK = Profile(employees=100)


def texts(profile, *figures, **options):
    return [text_of(mail_of(week)) for week in advised(profile, *figures, **options)]


def test_the_cost_is_net_of_the_work_that_fewer_infections_save():
    (week,) = advised(WERK, measured(1005.5), first=FEBRUARY)
    text = text_of(mail_of(week))
    assert week.as_dict()["net_working_days_lost"] == pytest.approx(25, abs=0.5)
    assert "costs about 25 working days. That is net: staying away loses about 57 working days" in text
    assert "87.7% as advised, 92.7% with 100 on site" in text


def test_advice_that_gets_more_work_done_claims_no_cost():
    (week,) = advised(Profile(employees=100, home_productivity=0.95), measured(900))
    assert week.as_dict()["net_working_days_lost"] < 0
    assert "and gains about" in (text := text_of(mail_of(week))) and "costs" not in text


def test_the_net_cost_is_null_under_steps():
    (week,) = advised(Profile.from_preset("office", employees=100), estimated(12_000))
    assert week.as_dict()["net_working_days_lost"] is None


def test_the_other_method_is_named_in_the_first_mail_and_when_the_gap_returns():
    mails = texts(WERK, *map(measured, (500, 600, 1, 500)))
    assert ["would advise" in text for text in mails] == [True, False, False, True]
    assert "would advise 24 instead. So our number is probably too high. To switch" in mails[0]


@pytest.mark.parametrize(("incidence", "reason"), [(1005.5, "higher than in everyday"), (1157, "safer than everyday")])
def test_the_ceiling_is_a_reason_only_if_it_has_moved_the_number(incidence, reason):
    assert reason in texts(WERK, measured(incidence))[0]


def test_a_threshold_next_to_the_figure_is_not_quoted():
    (text,) = texts(WERK, measured(52.1))
    assert "below about" not in text and "Even a small change in the incidence" in text


def test_a_warning_above_usual_weeks_says_may_and_marks_its_week():
    (text,) = texts(Profile.from_preset("office", employees=100), estimated(6000, later=[6000, 8400, 6000, 6000, 6000]))
    assert "Steps may be needed from about 30 Dec. That would take a little more illness than we expect." in text
    assert "23 Dec usual; 30 Dec usual (steps?); 6 Jan usual" in text


def test_a_dropped_step_is_given_the_week_in_which_it_may_be_back():
    weeks = estimated(14_000), estimated(9200, later=[9200, 14_000, 14_000, 9200, 9200])
    _, text = texts(Profile.from_preset("office", employees=100), *weeks)
    assert "You can drop" in text and "More steps may be needed again from about 6 Jan." in text
    assert "6 Jan very high (more steps?)" in text


def test_a_department_that_must_be_on_site_is_not_asked_to_work_from_home():
    departments = (Department(name="Line", employees=30, min_occupancy=1), Department(name="Desks", employees=20))
    (text,) = texts(Profile.from_preset("office", departments=departments, employees=50), estimated(10_000))
    assert "arrange cover" in text and "work from home even" not in text


def test_a_site_that_is_sent_home_hears_why_it_has_no_cheap_steps():
    (text,) = texts(Profile.from_preset("hybrid", employees=60, usual_days=1), estimated(10_000))
    assert "0 days on site" in text
    assert "Your earlier steps would not be enough by themselves, and with nobody on site they are not needed" in text


def test_every_threshold_is_in_terms_of_the_figure_that_is_shown():
    (text,) = texts(Profile(employees=100, vaccinated=0.8, regional_vaccinated=0.6), measured(1227.12))
    assert "1,227.1 new cases" in text and "takes their risk as 31% lower" in text
    assert "at a reported incidence of about 140 to 1,400." in text and "rises above about 1,500" in text
    assert "849" not in text and "1,000" not in text


def test_the_floor_and_the_ceiling_are_told_without_the_sources_multiplier():
    (text,) = texts(WERK, lambda friday: replace(measured(100)(friday), multiplier=4))
    assert "at a reported incidence of about 25 to 250." in text


def test_a_tiny_incidence_is_not_shown_as_zero():
    assert "< 0.1 new cases" in texts(WERK, measured(0.04))[0]


@pytest.mark.parametrize(
    ("employees", "cases", "said"),
    [
        (300, 41, "41 cases among your staff in 28 days. Up 52% in a week."),
        (120, 41, "41 cases among 300 people in 28 days."),
        (300, 1, "1 case among your staff in 28 days."),
    ],
)
def test_a_sites_own_log_leads_with_its_cases(advisor, smtp, employees, cases, said):
    sick_notes = Counter(date(2022, 2, 3) - timedelta(days=case % 28) for case in range(cases))
    log = "date,cases\n2021-11-01,2\n" + "".join(f"{day},{count}\n" for day, count in sick_notes.items())
    advisor.table(log, population=300, window_days=28, missing_days="zero")
    advisor(f"org add Acme --email a@example.org --source own --employees {employees}")
    advisor.run()
    text = text_of(smtp.messages[0])
    assert text.index(said) < text.index(f"That is an incidence of {cases / 4 / 300 * 100_000:,.1f} per 100,000")


def test_a_measure_gives_either_fewer_infections_or_more_people_and_days_are_days_on_site():
    (text,) = texts(WERK, measured(2000))
    assert re.search(r"Tests once a week: Either infections: −\d+% \| or on site: up to \d+", text)
    assert "one or two days a week on site." in text


@pytest.mark.parametrize(("method", "said"), [("paper", "wherever they caught it"), ("refined", "caught at work")])
def test_the_footnote_on_infections_describes_the_sites_method(method, said):
    (week,) = advised(Profile(employees=100, method=method), measured(500))
    assert said in wording_of(week, "en").front.choices_note
