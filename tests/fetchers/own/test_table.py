import gzip
import io
import json
import random
import resource
import zipfile

import pytest

from tests.fetchers.forms import saved
from tests.fetchers.reading import File
from tests.invented import FRIDAY, days, district_file

DAYS = days("2022-02-03", 21)


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def figure(advisor, region="all", now=FRIDAY):
    return advisor.incidence(region, now, "own")


@pytest.mark.parametrize("seed", range(60))
def test_a_table_reads_back_in_whatever_form_it_was_saved(advisor, seed):
    rng = random.Random(seed)
    rows = [[day, region, rng.randint(9000, 13_000) / 10] for day in DAYS for region in ("Görlitz", "Zürich")]
    expected = {region: value for _, region, value in rows}
    rng.shuffle(rows)
    advisor.table(saved([["Datum", "Region", "Inzidenz"], *rows], rng))
    understood = advisor.json("fetch own --dry-run")[0]
    assert {latest["region"]: latest["incidence"] for latest in understood["newest"]} == expected
    assert (understood["first"], understood["newest"][0]["date"]) == ("2022-01-14", "2022-02-03")
    assert len(understood["warnings"]) <= 1  # the totals row or the footnote


@pytest.mark.parametrize("seed", range(15))
def test_a_published_file_reads_back_after_a_spreadsheet_had_it(advisor, seed):
    header, *rows = (line.split(",") for line in district_file(keys=("09162", "14612"), incidence=1157.4).splitlines())
    typed = [[DAYS[at % 21], str(int(row[1])), *map(int, row[2:-1]), 1157.4] for at, row in enumerate(rows)]
    advisor.write("rki.csv", saved([header, *typed], random.Random(seed)))
    assert advisor.incidence("Munich") == (1157.4, "2022-02-03")


def test_a_window_is_seven_calendar_days_and_an_absent_one_is_unknown(advisor):
    rows = [(day, 10) for day in reversed(DAYS) if day != DAYS[-3]]
    advisor.table(lines("date,cases", rows), population=100_000)
    assert 'missing_days = "zero"' in advisor("fetch own --dry-run").stdout
    assert figure(advisor) == (70, "2022-01-31")
    advisor.set({"sources.own.missing_days": "zero"})
    assert figure(advisor) == (60, "2022-02-03")


def test_a_case_log_counts_quiet_days_up_to_yesterday_over_four_weeks():
    own = File("date,cases\n2022-01-03,1\n2022-01-17,2\n", population=200, missing_days="zero", window_days=28)
    assert own.newest() == (250, "2022-02-03")
    assert own.newest(today="2022-03-04") == (0, "2022-03-03")


@pytest.mark.parametrize(
    ("header", "stamps"),
    [("week", ["2020-W52", "2020-W53"]), ("KW", ["KW 52/2020", "KW 53/2020"]), ("date", ["2020-12-27", "2021-01-03"]),
     ("week start", ["2020-12-21", "2020-12-28"])],
)  # fmt: skip
def test_weekly_counts_are_not_summed_seven_times(header, stamps):
    own = File(lines(f"{header},cases", zip(stamps, [50, 70], strict=True)), population=100_000)
    assert own.newest(today="2021-01-20") == (70, "2021-01-03")


def test_a_cumulative_count_that_is_corrected_downward_gives_no_figure_for_that_window():
    totals = [5000 + 10 * at - 300 * (at >= 12) for at in range(21)]
    own = File(lines("date,total", zip(DAYS, totals, strict=True)), population=100_000)
    assert "falls on 1 day;" in own.warnings()
    assert own.newest(today="2022-01-31") == (70, "2022-01-25")
    assert own.newest() == (70, "2022-02-03")


def test_repeated_rows_count_once_if_they_agree_and_get_a_message_if_not(advisor):
    rows = [(day, 10) for day in DAYS]
    advisor.table(lines("date,cases", rows + rows[-4:]), population=100_000)
    assert figure(advisor) == (70, "2022-02-03")
    advisor.table(lines("date,cases", [*rows, (DAYS[-1], 11)]), population=100_000, missing_days="zero")
    assert "row 23: 2022-02-03 is repeated with different values" in advisor(f"fetch own --now {FRIDAY}").stderr
    assert figure(advisor) == (70, "2022-02-02")


def test_a_column_per_day_needs_the_values_setting():
    own = File(lines("Kreis,Einwohner," + ",".join(map(str, DAYS)), [["9162.0", 50_000, *range(100, 121)]]))
    assert 'values = "incidence"' in own.refusal()
    own.settings["values"] = "total"
    assert own.newest("09162") == own.newest("Munich") == (14, "2022-02-03")


@pytest.mark.parametrize("stamp", [1643846400000, 1643842800000, 1643846400, 44595, 20220203, "3. Februar 2022"])
def test_json_records_and_counted_dates(stamp):
    document = {"features": [{"attributes": {"date": stamp, "incidence": 1.157}}]}
    own = File(gzip.compress(json.dumps(document).encode()), records="features.attributes")
    assert own.newest() == (1.157, "2022-02-03")


@pytest.mark.parametrize(
    ("content", "setting", "value", "expected"),
    [
        ("date;incidence\n02/02/2022;4\n03/02/2022;5\n", "date_order", "dmy", 5),
        ("date;incidence\n2022-02-02;950\n2022-02-03;1.157\n", "decimal", ",", 1157),
        ("date;incidence\n2022-02-03;1.157\n", "decimal", ".", 1.157),
        ("date;Zürich\n2022-02-03;5\n", "incidence_column", "zuerich", 5),
        ("Ort;date;incidence\nZürich;2022-02-03;5\n".encode("cp850"), "encoding", "cp850", 5),
        ("Ort;date;incidence\nВарна;2022-02-03;5\n".encode("cp1251"), "encoding", "cp1251", 5),
    ],
)
def test_what_is_ambiguous_names_the_setting_that_settles_it(advisor, content, setting, value, expected):
    advisor.table(content)
    assert setting in advisor("fetch own", status=1).stderr
    advisor.set({f"sources.own.{setting}": value})
    assert figure(advisor, "") == (expected, "2022-02-03")


def test_groups_that_share_their_dates_ask_for_a_filter():
    own = File(
        lines("date,age,incidence", [(day, age, value) for day in DAYS for age, value in (("00+", 5), ("00", 9))])
    )
    assert "set region_column, filter or revision_column" in own.refusal()
    own.settings["filter"] = {"age": "00+"}
    assert own.newest() == (5, "2022-02-03")


def test_a_dry_run_shows_what_it_understood_and_stores_nothing(advisor):
    advisor.table("Tag;Inzidenz\n02.02.2022;4,5\n03.02.2022;viele\n")
    shown = advisor("fetch own --dry-run").stdout
    assert all(
        part in shown for part in ("Tag", "Inzidenz", "2022-02-02", "4.5", 'row 3: Inzidenz "viele" is not a number')
    )
    assert not (advisor.folder / "advisor.db").exists()


def _zipped(size):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(size))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (lambda: gzip.compress(bytes(100_000_000), 1) * 30, "200 MB"),
        (lambda: _zipped(200_000_001), "200 MB"),
        (lambda: b"[" * 51 + b"]" * 51, "50 levels"),
        (lambda: b'{"a":' * 1_000_000, "50 levels"),
        (lambda: b"[" + b"{}," * 30_000_000 + b"{}]", "6000000 values"),
        (lambda: b"," * 30_000_000, "a line is longer"),
    ],
)
def test_input_past_a_limit_is_refused_within_1_gb(advisor, monkeypatch, content, limit):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # each thread reserves address space
    advisor.table(content())
    status, output = advisor.finish(
        "fetch own", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
    )
    assert status == 1 and limit in output


def test_brackets_inside_json_text_are_no_nesting():
    own = File(json.dumps([{"note": '\\"' + "[" * 99, "date": "2022-02-03", "incidence": 5}]))
    assert own.newest() == (5, "2022-02-03")


def test_a_running_total_that_is_called_cases_is_not_taken_for_new_ones():
    rows = [(day, 10 * at) for at, day in enumerate(days("2022-02-03", 60))]
    own = File(lines("date,cases", rows), population=100_000)
    assert "set total_column if they are cumulative" in own.refusal()
    own.settings["total_column"] = "cases"
    assert own.newest() == (70, "2022-02-03")


def test_no_averaging_note_for_a_table_of_incidences():
    own = File("date,incidence\n2022-02-03,5\n", window_days=28)
    assert "window_days applies to counts" in own.refusal()


def test_a_case_logs_earlier_zeros_do_not_stand_in_for_a_row_that_is_unreadable(advisor):
    advisor.table("date,cases\n2022-01-03,1\n", population=200, missing_days="zero", refresh_hours=0)
    assert figure(advisor) == (0, "2022-02-03")
    advisor.write("own.dat", "date,cases\n2022-01-03,1\n2022-02-01,five\n")
    assert figure(advisor) == (0, "2022-01-31")
