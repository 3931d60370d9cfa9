"""SurvStat's reader on invented replies, with no server."""

import re
from datetime import date

import pytest

from fetchers.errors import FeedError, Unchanged
from fetchers.feeds import FEEDS
from fetchers.options import TableOptions
from fetchers.reading import read_release
from fetchers.regions import all_regions, reporting_districts
from fetchers.release import Request
from tests.survstat import fault, reply, sundays_of

DRESDEN = "14612"
MEMBERS = [(f"District {key}", f"[Kreise].&[{key[:2]}].&[{key}]") for key in reporting_districts()]


def service(last, first="2019-01-01", cases=lambda _sunday: 10, alter=lambda body: body):
    """Each district has `cases` in each week from `first` to `last`, and no others."""

    def query(_envelope, saved_as):
        query.years.append(year := int(saved_as[:4]))
        rows = {
            f"{sunday:%G-KW%V}": [cases(sunday) if first <= str(sunday) <= last else 0] * len(MEMBERS)
            for sunday in sundays_of(year)
        }
        return alter(reply(MEMBERS, rows))

    query.years = []
    return query


def read(query, today, after=None, **more):
    day, before = date.fromisoformat(today), after.summary() | {"totals": after.totals} if after else {}
    options = TableOptions(pathogen="COVID-19")
    request = Request(None, day, options=options, query=query, before=before, **{"as_of": day} | more)
    release = read_release(FEEDS["survstat"], request)
    release.check_against(before)
    return release


def weeks(release, key=DRESDEN):
    series = release.series[key]
    return {str(date.fromordinal(day)): value for day, value in zip(series.days, series.values, strict=True)}


def incidence(cases):
    return round(100_000 * cases / all_regions()[DRESDEN].population, 1)


@pytest.mark.parametrize(
    ("today", "newest"),
    [("2025-12-12", "2025-12-07"), ("2025-12-14", "2025-12-07"), ("2025-12-15", "2025-12-14")],
)
def test_the_running_week_and_later_ones_are_no_figures(today, newest):
    assert max(weeks(read(service(last="2025-12-28"), today))) == newest


def test_week_53_and_the_weeks_around_it_end_on_their_sundays():
    release = read(service("2021-01-17", cases=lambda sunday: 1000 + sunday.isocalendar().week), "2021-01-15")
    assert list(weeks(release).items())[-3:] == [
        ("2020-12-27", incidence(1052)),
        ("2021-01-03", incidence(1053)),
        ("2021-01-10", incidence(1001)),
    ]


@pytest.mark.parametrize("empty", [lambda body: body, lambda _: reply([], {})], ids=["empty cells", "no rows"])
def test_a_new_year_without_cases_changes_nothing(empty):
    query = service("2025-12-28", alter=lambda body: empty(body) if b"2026-KW" in body else body)
    release = read(query, "2026-01-02")
    assert query.years == [2022, 2023, 2024, 2025] and max(weeks(release)) == "2025-12-28"
    with pytest.raises(Unchanged):
        read(query, "2026-01-05", after=release)
    assert query.years[4:] == [2025, 2026]


def test_an_empty_week_is_zero_only_between_the_first_and_the_last_case():
    found = weeks(read(service("2025-03-02", "2025-02-16", lambda sunday: 10 * (sunday.day != 23)), "2025-03-21"))
    assert found == {"2025-02-16": incidence(10), "2025-02-23": 0, "2025-03-02": incidence(10)}


def test_a_week_that_has_not_grown_since_it_was_running_is_incomplete():
    stalled = service("2025-12-14", cases=lambda sunday: 2 if str(sunday) == "2025-12-14" else 10)
    wednesday = read(stalled, "2025-12-10")
    with pytest.raises(Unchanged):
        read(stalled, "2025-12-19", after=wednesday)
    assert weeks(read(service("2025-12-14"), "2025-12-19", after=wednesday))["2025-12-14"] == incidence(10)


def test_a_year_is_asked_for_until_eight_weeks_after_its_end():
    release, asked = None, []
    for today in ("2025-12-19", "2026-01-16", "2026-02-20", "2026-03-06", "2026-03-13"):
        release = read(query := service(today), today, after=release)
        asked.append(query.years)
    assert asked == [[2022, 2023, 2024, 2025], [2025, 2026], [2025, 2026], [2025, 2026], [2026]]


def test_an_earlier_date_fetches_the_missing_years_without_a_regression_error():
    release, day = read(service("2025-12-14"), "2025-12-19"), date(2022, 2, 4)
    earlier = read(query := service("2025-12-14"), "2025-12-19", after=release, as_of=day, since=day)
    assert query.years == [2019, 2020, 2021, 2025] and earlier.last_day == release.last_day
    assert earlier.serves_from <= day.toordinal() < release.serves_from


DTD = b'<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'


@pytest.mark.parametrize(
    ("alter", "cause"),
    [
        (lambda _: fault("Der Cube wird aktualisiert"), "reports a fault: Der Cube wird aktualisiert"),
        (lambda _: b"<!DOCTYPE html><html><body>Wartung</body></html>", "an HTML page"),
        (lambda body: body[: len(body) // 2], "cut short"),
        (lambda _: b"", "cut short"),
        (lambda body: body.replace(b"<b:string>10</b:string>", b"", 1), "has 411 values for 412 columns"),
        (lambda body: DTD + body, "has a DTD"),
        (lambda body: (DTD + body).decode().encode("utf-16"), "not XML in UTF-8"),
        (lambda body: (DTD + body).decode().encode("utf-16-le"), "not XML in UTF-8"),
        (lambda _: b"<a>" * 300_001, "limit of 10 MB or 300,000 tags"),
        (lambda _: b"<answer/>", "no GetOlapDataResult"),
        (lambda body: body.replace(b"-KW02", b"-KW01"), "twice"),
        (lambda body: body.replace(b"[01002]", b"[01001]"), "two columns for district 01001"),
        (lambda body: re.sub(rb"\d{4}-KW", b"1999-KW", body), "has cases, but is no week of 2022"),
        (lambda body: reply([], {}) if b"2023-KW" in body else body, "no case in 2023"),
    ],
)
def test_a_bad_reply_is_refused_with_its_cause(alter, cause):
    with pytest.raises(FeedError, match=cause):
        read(service("2025-12-14", alter=alter), "2025-12-19")


@pytest.mark.parametrize(
    ("later", "cause"),
    [
        (service("2025-11-30"), "goes back in time"),
        (service("2025-12-21", cases=lambda _: 9), "cumulative cases"),
        (service("2024-12-29"), "no case of"),
    ],
)
def test_a_release_is_checked_against_the_one_before(later, cause):
    with pytest.raises(FeedError, match=cause):
        read(later, "2025-12-26", after=read(service("2025-12-14"), "2025-12-19"))


@pytest.mark.parametrize("cell", ["x", "-3", "1,5", "9.000.000"])
def test_a_bad_cell_costs_its_district_and_its_sums_one_week(cell):
    def alter(body):
        return body.replace(b"<b:string>77</b:string>", f"<b:string>{cell}</b:string>".encode(), 1)

    query = service("2025-12-14", cases=lambda sunday: 77 if str(sunday) == "2025-12-14" else 10, alter=alter)
    release = read(query, "2025-12-19")
    assert [max(weeks(release, key))[-2:] for key in ("01001", "01", "00", "01002", "14")] == ["07"] * 3 + ["14"] * 2
    assert release.skipped.reasons == [f'2025-KW50, district 01001: "{cell}" is not a possible number of cases']


def test_hanaus_cases_count_for_the_district_whose_population_includes_it():
    def query(_envelope, saved_as):
        weeks = [sunday for sunday in sundays_of(int(saved_as[:4])) if sunday < date(2026, 2, 6)]
        rows = {f"{sunday:%G-KW%V}": [10] * len(MEMBERS) + [32] for sunday in weeks}
        return reply([*MEMBERS, ("SK Hanau", "[Kreise].&[06].&[06415]")], rows)

    release = read(query, "2026-02-06")
    assert release.series["06435"].values[-1] == round(42e5 / all_regions()["06435"].population, 1)
    assert not release.skipped.count and "06415" not in release.listed
