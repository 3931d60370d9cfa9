"""The working week, as it is typed, imported and stored."""

from itertools import combinations

import pytest

from advisor.domain.working_week import weekdays_of, working_week_of
from advisor.errors import InputError
from advisor.intake.working_week import read_working_week
from advisor.words.language import language
from advisor.words.working_week import working_week_in_words

ADD = "org add Acme --email a@example.org --employees 20"
SPELLINGS = {
    "mon-fri": [
        "Mo–Fr",
        "Mo.-Fr.",
        "M-F",
        "weekdays",
        "montags bis freitags",
        "Monday through Friday",
        "Mo Di Mi Do Fr",
    ],
    "mon-sat": ["Mon-Sat", "MON - SAT", "Mo-Fr, Sa", "Mon-Fri + Sat", "from Monday to Saturday", "Mo..Sa"],
    "tue-sat": ["Di bis Sa", "von Dienstag bis Sonnabend", "Tues-Sat"],
    "sun-thu": ["Sun-Thu", "So—Do", "Mon-Thu, Sun"],
    "mon,wed,fri": ["Mon, Wed, Fri", "Mo Mi Fr", "Mo/Mi/Fr", "Mondays, Wednesdays and Fridays", "Fr; Mo & Mi"],
    "mon-tue,thu-fri": ["Mo, Di, Do und Fr"],
    "daily": ["24/7", "daily", "Täglich", "Mo-So", "Sun-Sat", "7 days a week", "7-Tage-Woche", 7],
}


@pytest.mark.parametrize(("typed", "meant"), [(typed, meant) for meant, each in SPELLINGS.items() for typed in each])
def test_days_are_read_as_people_write_them(typed, meant):
    assert read_working_week(typed) == meant


@pytest.mark.parametrize(
    "typed",
    [5, "6 days", "24/5", "werktags", "Mo-Fr 8-17", "Mon-Wed-Fri", "Mon-Mon", "Mon-", "daily except Sunday", "and",
     "Mon-Fri, every other Sat", "Mo-Fr (Sa)", "Mon-Fri, Sat?", "Mon," * 60],
)  # fmt: skip
def test_what_is_not_read_whole_is_refused(typed):
    with pytest.raises(InputError, match=r"^working_week: .*(cannot be read as days|longer than)"):
        read_working_week(typed)


def test_every_set_of_days_is_read_back_from_its_stored_text_and_from_its_words():
    for days in (days for count in range(1, 8) for days in combinations(range(7), count)):
        stored = working_week_of(days)
        assert weekdays_of(stored) == days
        for text in (stored, *(working_week_in_words(stored, language(code)) for code in ("en", "de"))):
            assert read_working_week(text) == stored


def test_an_import_reads_the_days_and_an_export_keeps_them(advisor):
    rows = "Name,Email,Region,Employees,Working days,Open on holidays\nShop,a@example.org,Kiel,9,Mo–Sa,\n"
    advisor("org import", advisor.write("sites.csv", f"{rows}Home,b@example.org,Kiel,9,24/7,ja\n"))
    found = {site["name"]: (site["working_week"], site["works_on_holidays"]) for site in advisor.json("org list")}
    assert found == {"Shop": ("mon-sat", False), "Home": ("daily", True)}
    advisor("org export all.csv")
    assert "2 unchanged" in advisor("org import all.csv").stdout


@pytest.mark.parametrize(
    ("flags", "warning", "remedy"),
    [
        ("--preset office --working-week daily", "works_on_holidays: is no", "--works-on-holidays yes"),
        (
            "--preset hybrid --working-week mon-thu",
            "3 of your 4 days, set it to 3.75",
            "--usual-days 3.75",
        ),
        ("--source own --timezone UTC", "holiday_region: is empty, but most", "--holiday-region GB-ENG"),
    ],
)
def test_days_that_are_probably_not_meant_get_one_warning(advisor, flags, warning, remedy):
    table = advisor.write("own.csv", "date,incidence\n2022-02-03,100\n")
    advisor.set({"sources.own.kind": "table", "sources.own.url": table, "sources.own.country": "GB"})
    assert warning in advisor(f"{ADD} {flags}").stderr
    assert advisor("org edit Acme --employees 21").stderr == ""
    assert advisor(f"{ADD.replace('Acme', 'Other')} {flags} {remedy}").stderr == ""
