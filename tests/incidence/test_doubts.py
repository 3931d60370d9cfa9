"""Figures that their history contradicts. All tables here are invented."""

import random
from datetime import date

import numpy as np
import pytest

from benchmarks.doubts import FILES, held_when_newest
from tests.invented import FRIDAY, days, district_file, survey_file, wastewater_file

LAST = "2022-02-03"


def column(name, values, last=LAST):
    rows = zip(days(last, len(values)), values, strict=True)
    return f"date,{name}\n" + "".join(f"{day},{value}\n" for day, value in rows)


def wide(last, **regions):
    header = ",".join(map(str, days(last, len(next(iter(regions.values()))))))
    return f"7-day incidence\nregion,{header}\n" + "".join(f"{k},{','.join(map(str, v))}\n" for k, v in regions.items())


def newest(advisor, content, flags="", region="all", now="2022-02-08", **settings):
    advisor.table(content, **settings)
    advisor(f"fetch own --now {now} {flags}")
    return advisor.incidence(region, now, "own")


def test_a_false_zero_is_not_advised_on_and_the_operator_hears_of_it(advisor, smtp):
    advisor.set({"mail.operator": "ops@example.org"})
    advisor.table(column("incidence", [640] * 20 + [0]))
    advisor.add(flags="--source own --region all")
    advisor.run()
    assert (advisor.history()[0]["incidence"], advisor.history()[0]["data_date"]) == (640, "2022-02-02")
    said = "doubtful figure, which is held back: 0.0 for all on 2022-02-03"
    assert said in smtp.messages[-1].get_content() and said in advisor(f"status --now {FRIDAY}").stdout
    assert said in advisor(f"plan --employees 5 --source own --now {FRIDAY}").stderr


def test_zeros_never_confirm_themselves_but_force_accepts_them_for_good(advisor):
    dead = column("incidence", [640] * 20 + [0] * 12)
    advisor.table(dead)
    assert "too old" in advisor(f"plan --employees 5 --source own --now {FRIDAY}", status=1).stderr
    assert newest(advisor, dead, "--force") == (0, LAST)
    assert newest(advisor, column("incidence", [640] * 20 + [0] * 13, "2022-02-04")) == (0, "2022-02-04")


@pytest.mark.parametrize(("leap", "then"), [(9000, 9100), (30, 28)])
@pytest.mark.parametrize("rolling", [False, True])
def test_a_later_release_confirms_a_leap(advisor, leap, then, rolling):
    newest(advisor, column("incidence", [400] * 9, "2022-02-02"))
    assert newest(advisor, column("incidence", [leap] if rolling else [400] * 9 + [leap])) == (400, "2022-02-02")
    later = [then] if rolling else [400] * 9 + [leap, then]
    assert newest(advisor, column("incidence", later, "2022-02-04")) == (then, "2022-02-04")


def test_a_release_that_zeroes_the_history_is_refused(advisor):
    newest(advisor, column("incidence", [640] * 9, "2022-02-02"))
    advisor.table(column("incidence", [0] * 10))
    assert "contradicts the stored figures" in advisor("fetch own", status=1).stderr
    assert advisor.incidence("all", source="own") == (640, "2022-02-02")


def test_one_regions_zeroed_history_costs_that_region_alone(advisor):
    newest(advisor, wide("2022-02-02", A=[300] * 5, B=[500] * 5, C=[700] * 5), region="A")
    assert newest(advisor, wide(LAST, A=[0] * 6, B=[500] * 6, C=[700] * 6), region="A") == (300, "2022-02-02")
    assert advisor.incidence("B", source="own") == (500, LAST)


@pytest.mark.parametrize("levels", [(1800, 12, 650), (900, 300, 550)])
def test_rows_that_have_slipped_are_all_held_back(advisor, levels):
    slipped = {name: [levels[at]] * 3 + [levels[(at + 1) % 3]] for at, name in enumerate("ABC")}
    found = [newest(advisor, wide(LAST, **slipped), region=name) for name in "ABC"]
    assert found == [(level, "2022-02-02") for level in levels]


@pytest.mark.parametrize("since", range(8))
def test_one_day_of_hundreds_of_times_the_usual_spoils_no_figure_while_it_is_in_the_window(advisor, since):
    counts = [8] * 30 + [2400] + [8] * since
    value, day = newest(advisor, column("cases", counts), now=FRIDAY, population=100_000)
    assert (value, day) == (56, LAST if since == 7 else str(days(LAST, since + 2)[0]))


def test_a_second_high_day_confirms_the_first(advisor):
    assert newest(advisor, column("cases", [8] * 30 + [2400, 900]), population=100_000) == (3340, LAST)


@pytest.mark.parametrize("wrong", [0, 700, 90_000])
@pytest.mark.parametrize("length", [1, 3])
def test_no_window_starts_or_ends_in_a_dip_or_spike_of_a_total(advisor, wrong, length):
    totals = [wrong if 12 <= at < 12 + length else 3000 + 20 * at for at in range(24)]
    advisor.table(column("total", totals), population=100_000)
    assert "dips or spikes" in advisor("fetch own").stderr
    for at, day in enumerate(days("2022-02-04", 24)[7:], 7):
        value, dated = advisor.incidence("all", day, "own")
        assert value == 140
        assert (dated == str(days(LAST, 24)[at])) == (totals[at] != wrong != totals[at - 7])


def test_a_districts_spike_does_not_reach_its_states_sum(advisor):
    def spike(key, day):
        return 9000 if (key, str(day)) == ("14612", LAST) else 70

    advisor.write("rki.csv", district_file(keys=None, incidence=spike))
    assert [advisor.incidence(region) for region in ("Dresden", "Saxony")] == [(70, "2022-02-02")] * 2
    assert advisor.incidence("Kiel") == (70, LAST)


def test_the_estimate_does_not_follow_a_survey_week_that_lost_a_digit(advisor):
    advisor.everyday()
    advisor.write("grippeweb.csv", survey_file(ill=lambda day: 900 if day == date(2024, 12, 8) else 9000))
    result = advisor("plan --employees 100 --now 2024-12-13")
    assert "grippeweb has a doubtful figure" in result.stderr and "very high" in result.stdout


@pytest.mark.parametrize("seed", range(25))
def test_chance_in_a_quiet_district_raises_no_doubt(advisor, seed):
    rng = random.Random(seed)
    rate = rng.choice([0.02, 0.2, 1, 3])
    counts = np.random.default_rng(seed).poisson(rate, 300) + [12 * (rng.random() < 0.005) for _ in range(300)]
    advisor.table(column("cases", counts), population=rng.choice([35_000, 500_000]))
    assert not any(
        "doubtful" in warning or "contradict" in warning for warning in advisor.json("fetch own")[0]["warnings"]
    )


def test_a_real_outbreak_in_a_small_case_log_passes_and_so_does_its_end(advisor):
    log = "date,cases\n2021-11-02,1\n2022-01-11,1\n2022-02-03,45\n"
    assert newest(advisor, log, now=FRIDAY, population=180, missing_days="zero") == (25_000, LAST)
    assert newest(advisor, log, now="2022-02-11", population=180, missing_days="zero") == (0, "2022-02-10")


def test_the_wastewaters_rescaling_passes(advisor):
    for scale, share in ((1, 0.25), (40, 0.5)):
        advisor.write("wastewater.csv", wastewater_file(scale=scale, share=share))
        assert advisor.json("fetch wastewater")[0]["warnings"] == []
        assert advisor.incidence("Germany", "2024-12-13", "wastewater")[0] == pytest.approx(900 * share)


@pytest.mark.parametrize(("new", "dated"), [(False, "2022-02-02"), (True, LAST)])
def test_the_release_day_stays_unfinished_until_the_file_changes(advisor, new, dated):
    advisor.figures()
    advisor("fetch rki --now 2022-02-03T08:00")
    advisor.figures(incidence=500 + new)
    assert advisor.incidence("Dresden")[1] == dated


def test_rsvs_unfinished_week_is_not_taken_for_whole(advisor, data):
    advisor.set({"sources.rsv.url": data / "rki/earlier-releases/IfSG_RSVfaelle_2026-03-05.tsv"})
    for first, later in (("2026-03-05", "2026-03-13"), ("2026-03-08", "2026-03-09"), ("2026-03-11", "2026-03-12")):
        advisor.set({"database": f"sqlite:///{first}.db"})
        assert {advisor.incidence("Saxony", day, "rsv") for day in (first, later)} == {(19.26, "2026-03-01")}
    advisor.set({"sources.rsv.url": data / "rki/IfSG_RSVfaelle.tsv"})
    assert advisor.incidence("Saxony", "2026-03-13", "rsv") == (21.83, "2026-03-08")


def test_a_source_is_refetched_before_advising_unless_it_is_fresh(advisor, smtp, feed):
    def release(last):
        def answer(request):
            same = request.headers.get("If-None-Match") == last
            request.answer(304 if same else 200, b"" if same else district_file(last).encode(), ETag=last)

        feed.files["/a"] = answer

    advisor.set({"sources.rki.url": f"{feed.url}/a"})
    advisor.add()
    release("2022-02-02")
    advisor.run("2022-02-03T09:00")
    advisor.run("2022-02-04T05:00")
    release(LAST)
    advisor.run("2022-02-04T07:55")
    assert len(feed.requests) == 2
    advisor.run("2022-02-04T08:00")
    assert max(week["data_date"] for week in advisor.history()) == LAST
    assert [headers.get("If-None-Match") for _, headers in feed.requests] == [None, "2022-02-02", "2022-02-02"]
    advisor.add("Late")
    advisor.run("2022-02-04T08:14")
    assert len(feed.requests) == 3 and advisor.statuses("Late") == ["sent"]


def test_on_the_publishers_files_only_false_zeros_are_held_back(data):
    judged = [held_when_newest(file) for file in FILES]
    held = [(region, value) for _, found in judged for region, _, value, _ in found]
    # Ludwigslust-Parchim reported nothing for a month, and Marzahn-Hellersdorf for nine days. Two files have both.
    assert len(held) == 2 * 31 and {value for _, value in held} == {0} and len(set(held)) == 4
    assert sum(count for count, _ in judged) > 140_000


@pytest.mark.parametrize("measure", ["cases", "total"])
def test_the_release_that_corrects_a_spike_is_not_refused_as_a_loss(advisor, measure):
    def table(last):
        counts = [8] * 30 + [last]
        return column(measure, np.cumsum(counts) if measure == "total" else counts)

    assert newest(advisor, table(2400), population=100_000) == (56, "2022-02-02")
    assert newest(advisor, table(24), population=100_000) == (72, LAST)
