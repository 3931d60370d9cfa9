"""The two feeds outside Germany, on invented files."""

import csv
import io
import json
from datetime import date
from statistics import mean

import pytest

from fetchers.feeds import FEEDS
from tests.fetchers.reading import File
from tests.invented import cdc_file, days, ecdc_file, seasonal

TODAY = "2025-01-24"


def cdc(content, **settings):
    return File(content, kind="cdc", **settings)


def as_json(text):
    return json.dumps(list(csv.DictReader(io.StringIO(text))))


@pytest.mark.parametrize("form", [str, as_json, str.strip, lambda text: text.replace('"', "").replace(",", ";")])
def test_a_week_is_the_mean_from_sunday_to_saturday_and_an_unfinished_one_has_no_figure(form):
    file = cdc(form(cdc_file("2025-01-21", count=30) + '"2025-01-18T00:00:00.000","RSV","Illinois","3"\n'))
    assert file.newest("US-IL", TODAY) == (pytest.approx(mean(map(seasonal, days("2025-01-18", 7)))), "2025-01-18")
    assert file.warnings() == ""


@pytest.mark.parametrize(("share", "warning"), [("0", ""), ("1.9", ""), ("140", "is impossible"), ("", "is empty")])
def test_a_gap_or_a_bad_day_costs_only_that_states_week(share, warning):
    day = '"2025-01-15T00:00:00.000","ARI","Illinois",'
    file = cdc(cdc_file(count=30).replace(f'{day}"{seasonal(date(2025, 1, 15))}"', f'{day}"{share}"'))
    assert [file.newest(key, TODAY)[1] for key in ("US-IL", "US")] == ["2025-01-11", "2025-01-18"]
    assert warning in file.warnings() and bool(warning) == bool(file.warnings())


@pytest.mark.parametrize(("rows", "url"), [(1000, FEEDS["cdc"].url), (60, "http://127.0.0.1/x.csv?%24limit=60")])
def test_a_reply_with_exactly_the_row_limit_is_refused_as_truncated(rows, url):
    assert f"cut off: it has exactly {rows:,} rows" in cdc(cdc_file(count=rows // 2), url=url).refusal()


def test_the_request_asks_for_one_illness_and_for_more_rows_than_there_are():
    assert "pathogen=ARI&" in FEEDS["cdc"].url and int(FEEDS["cdc"].url.rpartition("$limit=")[2]) > 10 * 80_000


def test_each_country_has_its_own_series_and_germany_its_own_key():
    file = File(ecdc_file() + "primary care syndromic,Italy,2025-W03,ILIconsultationrate,15-64,5\n", kind="ecdc")
    assert list(file.read().series) == ["00", "AT", "ES"] and file.warnings() == ""
    assert file.newest("AT", TODAY) == (seasonal(date(2025, 1, 19), 400), "2025-01-19")


@pytest.mark.parametrize(("old", "cause"), [("15-64", "indicator and age"), ("syndromic,", "countryname")])
def test_a_file_without_any_row_to_read_names_the_column(old, cause):
    assert cause in File(ecdc_file().replace(old, f"{old}x"), kind="ecdc").refusal()


def test_a_number_that_is_cut_short_is_left_out():
    file = File(ecdc_file() + "primary care syndromic,Spain,2025-W04,ARIconsultationrate,15-64,11", kind="ecdc")
    assert file.newest("ES", "2025-01-31")[1] == "2025-01-19" and "cut short" in file.warnings()


def test_switzerlands_export_needs_only_its_filter_and_its_header_is_not_taken_for_data():
    rows = ["valueCategory,temporal,temporal_type,georegion,georegion_type,agegroup,sex,value,pop,incValue"]
    rows += [f"consultations,2025-W0{week},week,CH,country,all,all,9,8900000,{100 + week}" for week in (1, 2, 3)]
    rows += ["consultations,2025-M01,month,CH,country,all,all,9,8900000,400"]
    wanted = {"temporal_type": "week", "georegion": "CH", "agegroup": "all", "sex": "all"}
    assert File("\n".join(rows), filter=wanted).newest(today=TODAY) == (103, "2025-01-19")
    unknown_names = "\n".join(rows).replace("temporal", "when").replace("incValue", "rate")
    assert "none is obvious among valueCategory, when" in File(unknown_names).refusal()


@pytest.mark.parametrize(
    ("source", "content", "lost", "key"),
    [("cdc", cdc_file(), "Illinois", "US-IL"), ("ecdc", ecdc_file(), "Spain", "ES")],
    ids=["cdc", "ecdc"],
)
def test_a_release_that_has_lost_a_region_is_refused(advisor, source, content, lost, key):
    advisor.write(f"{source}.csv", content)
    advisor(f"fetch {source} --now {TODAY}")
    advisor.write(f"{source}.csv", "".join(line for line in content.splitlines(True) if lost not in line))
    assert f"has lost 1 region, such as {key}" in advisor(f"fetch {source} --now {TODAY}", status=1).stderr


def test_a_countrys_summer_pause_is_no_lost_region(advisor):
    for last, now in (("2024-04-21", "2024-04-26"), ("2024-08-18", "2024-08-23")):
        advisor.write("ecdc.csv", ecdc_file(last))
        assert advisor.json(f"fetch ecdc --now {now}")[0]["newest"] == last


def test_the_real_file_cut_after_15_countries_is_refused_on_the_first_fetch(data):
    whole = (data / "ecdc/ILIARIRates.csv").read_text(encoding="utf-8")
    cut = whole[: whole.index("primary care syndromic,Italy")]
    assert "it ends at Ireland, with 15 of 25 countries" in File(cut, kind="ecdc").refusal()
    assert len(File(whole, kind="ecdc").read().listed) == 25
