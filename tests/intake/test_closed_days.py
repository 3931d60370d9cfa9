"""Closed days, from the ways in which people type them to the database and back."""

from datetime import date, datetime

import pytest

from advisor.domain.closed_days import Closure, closed_days_text
from advisor.errors import InputError
from advisor.intake.closed_days import read_closed_days

SPELLINGS = {
    "2026-12-24..2027-01-01; 2027-05-07": [
        "24.12.2026 - 01.01.2027, 7.5.2027",
        "24.12.2026-1.1.2027\n07.05.27",
        "24.12. bis 01.01.2027; 7. Mai 2027;",
        "Dec 24, 2026 to Jan 1, 2027, May 7, 2027",
        "2026-12-24 – 2027-01-01,2027-05-07",
    ],
    "12-24..01-01": ["24.12.-01.01.", "24.12...1.1.", "24 Dec to 1 Jan", "Dec 24 - Jan 1", "12/24..1/1", "24.12 … 1.1"],
    "2026-12-21..2026-12-27": ["KW 52 2026", "21.-27.12.2026"],
    "2027-05-07": [date(2027, 5, 7), datetime.fromisoformat("2027-05-07"), 46514],
    "02-29": ["29.2."],
    None: ["none", "Keine", "-"],
}


@pytest.mark.parametrize(
    ("clean", "typed"), [(clean, typed) for clean, all_ in SPELLINGS.items() for typed in (clean or "", *all_)]
)
def test_each_spelling_gives_the_same_days(clean, typed):
    assert closed_days_text(read_closed_days(typed)) == clean


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("2027-01-01..2026-12-24", "ends before it begins"),
        ("05/07/2027", "the day or the month first"),
        ("5/7", "the day or the month first"),
        ("12-24; Christmas", '"Christmas" is no day or span'),
        ("2026-12-24..01-01", "is no day or span"),
        ("02-30", "is no day or span"),
        ("01-01..01-02..01-03", "is no day or span"),
        (24.1, "is no day or span"),
        ("12-24;" * 400, "limit of 2000"),
    ],
)
def test_unclear_closed_days_are_refused_with_the_cause(typed, cause):
    with pytest.raises(InputError, match=cause):
        read_closed_days(typed)


def test_days_without_a_year_come_back_and_reach_over_new_year():
    days = [date(2030, 12, 23), date(2030, 12, 24), date(2031, 1, 1), date(2031, 1, 2)]
    assert list(map(Closure.of("12-24..01-01").covers, days)) == [False, True, True, False]
    assert not any(map(Closure.of("2026-12-24..2027-01-01").covers, days))


@pytest.mark.parametrize("file", ["all.csv", "all.xlsx"])
def test_closed_days_survive_edit_export_and_import_and_can_be_cleared(advisor, file):
    advisor.add(flags="--closed-days '24.12. bis 1.1.; 7.5.2027'")
    advisor("org edit Acme --employees 7")
    advisor(f"org export {file}")
    advisor.set({"database": "sqlite:///new.db"})
    advisor("org import", file)
    assert advisor.json("org show Acme")["closed_days"] == "12-24..01-01; 2027-05-07"
    advisor("org edit Acme --closed-days ''")
    assert advisor.json("org show Acme")["closed_days"] is None
