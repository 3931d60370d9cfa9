"""Closed days, from the ways in which people type them to the database and back."""

import random
from datetime import date, datetime, timedelta

import pytest

from advisor.domain.closed_days import Closure, closed_days_text
from advisor.errors import InputError
from advisor.intake.closed_days import read_closed_days
from advisor.words.closed_days import closed_days_in_words
from advisor.words.language import language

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
    "12-24..12-31": ["Dec 24-31", "24.-31.12.", "12/24-12/31", "12/24-31", "24-31 Dec", "vom 24. bis 31. Dezember"],
    "02-16..02-20": ["Feb 16-20"],
    "08-03..08-14": ["Aug 3-14", "August 3rd through 14th"],
    "2026-12-24..2026-12-31": ["Dec 24-31, 2026", "Do., 24.12.2026 - Do., 31.12.2026", "Dec 24, 2026 - Dec 31"],
    "2026-12-28..2027-01-03": ["28.-03.01.2027", "Dec 28 - Jan 3, 2027", "2026-W53", "2026-12-28/2027-01-03"],
    "2027-07-26..2027-08-15": ["KW 30-32 2027", "KW 30 bis KW 32/2027"],
    "2026-12-24": ["24-Dec-26", "24 Dec 26", "24-12-2026", "20261224", "2026-12-24 00:00:00"],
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
        ("KW 8", "needs its year"),
        ("KW 30/31", "needs its year"),
        ("KW 30-32", "needs its year"),
        ("Dec 31-24", "is no day or span"),
        ("12-24-26", "is no day or span"),
        ("Dec 24, 25", "is no day or span"),
        ("Dec 2026", "is no day or span"),
        ("24.12., 31.12.2026", "the next date has one"),
        ("Mon 24.12.2026", "is no day or span"),
        ("24.12.2026 12:00", "is no day or span"),
        ("24.12.2026, every year", "is no day or span"),
        ("1/2-1/5", "the day or the month first"),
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


DAY_FORMATS = ["%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%m/%d/%Y", "%d/%m/%y", "%d %b %Y", "%B %d, %Y", "%d-%b-%y"]
YEARLY_FORMATS = ["%m-%d", "%d.%m.", "%m/%d", "%d/%m", "%d %b", "%b %d", "%d. %B"]
SHORT_FORMATS = [("%b %d", "%d"), ("%d", "%d %b"), ("%d.", "%d.%m."), ("%m/%d", "%d"), ("%b %d", "%d, %Y")]
SHORT_FORMATS += [("%d.", "%d.%m.%Y"), ("%d", "%d %B %Y")]


@pytest.mark.parametrize("seed", range(4))
def test_any_span_in_any_spelling_is_read_as_that_span_or_refused(seed):
    rng, accepted = random.Random(seed), 0
    for _ in range(500):
        first = date(2026, 1, 1) + timedelta(days=rng.randrange(1000))
        last = first + timedelta(days=rng.choice([1, 3, 7, 20, 100]))
        formats = [(form, form) for form in DAY_FORMATS + YEARLY_FORMATS] + SHORT_FORMATS * (first.month == last.month)
        start, end = rng.choice(formats)
        between = rng.choice(["-", " - ", "–", "..", " to ", " bis "])
        typed = rng.choice([str.lower, str.upper, str])(f"{first:{start}}{between}{last:{end}}")
        meant = f"{first}..{last}" if "%y" in end.lower() else f"{first:%m-%d}..{last:%m-%d}"
        try:
            read = read_closed_days(typed)
        except InputError:
            continue
        accepted += 1
        assert closed_days_text(read) == meant, typed
        assert all(read_closed_days(closed_days_in_words(read, language(code))) == read for code in ("en", "de"))
    assert accepted > 440


@pytest.mark.parametrize(
    ("typed", "words", "warning"),
    [
        ("Dec 24-31", "24 to 31 December, every year", ""),
        ("02-08 to 06-08", "8 February to 8 June, every year", "closes the site for 121 days"),
        ("02-13 to 02-10", "13 February to 10 February, every year", "closes the site for 363 days"),
        ("24.12.2019 - 2.1.2020", "24 December 2019 to 2 January 2020", "has days in the past"),
    ],
)
def test_closed_days_are_said_back_and_unlikely_ones_get_one_warning(advisor, typed, words, warning):
    advisor.add()
    result = advisor("org edit Acme --closed-days", typed)
    assert f"Closed: {words}." in result.stdout
    assert f"{warning}: {words}" in result.stderr if warning else not result.stderr
    assert not advisor("org edit Acme --employees 90").stderr
