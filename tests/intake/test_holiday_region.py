"""A site's regional public holidays, from its address to its rota."""

from datetime import date

import pytest

from advisor.incidence.public_holidays import public_holidays
from tests.invented import sundays

ADD = "org add Acme --preset hybrid --email a@example.org --employees 6"


def holiday_region(advisor):
    return advisor.json("org show Acme")["holiday_region"]


@pytest.mark.parametrize(
    ("place", "key", "day"),
    [
        ("Strasbourg, Alsace, France", "FR-6AE", date(2026, 4, 3)),
        ("Metz, Grand Est, France", "FR-57", date(2026, 4, 3)),
        ("Barcelona, Catalonia, Spain", "ES-CT", date(2026, 4, 6)),
    ],
)
def test_an_address_sets_the_holiday_region(advisor, place, key, day):
    advisor(f"{ADD} --region", place)
    assert holiday_region(advisor) == key
    regions = ((key[:2], 1),)
    assert public_holidays(regions, [day], "en", key[:2], key) and not public_holidays(regions, [day], "en", key[:2])


def test_it_stays_through_edits_and_exports_and_follows_a_move(advisor):
    advisor(f"{ADD} --region Barcelona")
    advisor("org edit Acme --employees 7 --region Spain")
    advisor("org export all.csv")
    assert "1 unchanged" in advisor("org import all.csv").stdout and holiday_region(advisor) == "ES-CT"
    for place, key in (("Madrid", "ES-MD"), ("Lyon", None), ("Texas", None)):
        advisor("org edit Acme --region", place)
        assert holiday_region(advisor) == key


@pytest.mark.parametrize(
    ("typed", "cause"), [("ES-XX", "use a key such as ES-"), ("FR-57", "not in the site's country")]
)
def test_a_wrong_holiday_region_is_refused(advisor, typed, cause):
    assert cause in advisor(f"{ADD} --region Spain --holiday-region {typed}", status=2).stderr


def test_an_own_tables_rota_has_the_holidays_that_were_set_when_it_was_advised(advisor):
    weeks = [f"{day},{10 + at * 7 % 30}" for at, day in enumerate(sundays("2026-03-29")[-60:])]
    advisor.table("\n".join(["date,incidence", *weeks]), country="CH", unit="calls")
    advisor(f"{ADD} --source own --holiday-region ch-zh")
    advisor.run("2026-04-03T10:00")
    advisor("org edit Acme --holiday-region CH-VS")
    first_person = advisor("rota Acme --now 2026-04-03T11:00").stdout.splitlines()[1]
    assert first_person.split(",")[3] == "public holiday"  # Easter Monday, which the Valais does not keep
