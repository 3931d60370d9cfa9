"""The rota, the mail and the notice give each person the same days."""

import random
import re

import pytest

from advisor import Department, Profile
from advisor.answers.turns import Rota
from advisor.domain.organization import Organization
from advisor.mail.staff_notice import StaffNotice
from tests.mail.advised import advised, estimated, mail_of
from tests.servers import text_of

SITE = Organization(name="Acme", emails=(), regions=(), profile={})


def week_of(profile, ill=14_000):
    (week,) = advised(profile, estimated(ill))
    return week, text_of(mail_of(week)), Rota.of(SITE, week, "en")


def days_in(line):
    """Those that a line of the mail gives each person."""
    return float(found[1]) if (found := re.search(r"([\d.]+) days? on site", line)) else 5


def random_departments(rng):
    return [
        Department(name=f"Team {name}", employees=rng.randint(1, 12), home_productivity=rng.choice([0, 0.9, None]))
        for name in "ABC"
    ]


@pytest.mark.parametrize("seed", range(40))
def test_each_person_has_the_mails_days_and_nobody_is_at_home_who_cannot_work_there(seed):
    rng = random.Random(seed)
    size = {"departments": random_departments(rng)} if seed % 2 else {"employees": rng.randint(1, 15)}
    steps = rng.choice(["home_day", "home_day,home_day", "hands"])
    profile = Profile.from_preset(rng.choice(["office", "hybrid", "onsite"]), steps=steps, **size)
    week, text, rota = week_of(profile, rng.choice([4000, 14_000]))
    for team in rota.teams:
        line = next((line for line in text.splitlines() if line.startswith(f"{team.name}:")), text.splitlines()[0])
        marks = list(rota.marks(team))
        assert [person.count("on site") for person in marks] == [days_in(line)] * team.people
        daily = [day.count("on site") for day in zip(*marks, strict=True)]
        assert max(daily) - min(daily) <= 1
        if not team.can_work_from_home:
            assert daily == [team.people] * 5
            asked = [line for line in StaffNotice("X", week, "en", "").text().splitlines() if "more than usual" in line]
            assert all(":" in line and team.name not in line for line in asked)
    everybody = [person for team in rota.teams for person in rota.marks(team)]
    assert rota.totals() == [day.count("on site") for day in zip(*everybody, strict=True)]
    assert week.has_turns == any(0 < person.count("on site") < 5 for person in everybody)


def test_three_people_with_a_home_day_each_come_on_four_days():
    _, text, rota = week_of(Profile.from_preset("office", employees=3, steps="home_day"))
    assert "4 days on site in place of 5" in text
    assert [person.count("on site") for person in rota.marks(rota.teams[0])] == [4, 4, 4]


def test_no_claim_about_each_person_when_a_minimum_limits_home_days():
    departments = [Department(name="Desk", employees=10, min_occupancy=0.9), Department(name="IT", employees=10)]
    week, text, _ = week_of(Profile.from_preset("office", departments=departments, steps="home_day"))
    notice = StaffNotice("Acme", week, "en", "").text()
    assert "take turns at an extra day at home" in text and "each person" not in text
    assert "Take turns at working from home" in notice and "one day more" not in notice


def test_those_who_cannot_work_from_home_and_have_a_short_week_are_not_on_site():
    _, _, rota = week_of(Profile.from_preset("onsite", employees=5, usual_days=4))
    assert {mark for person in rota.marks(rota.teams[0]) for mark in person} == {"on site", "not on site"}
