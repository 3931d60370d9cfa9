"""The presets with steps, on the publishers' figures for Germany."""

import csv
import statistics
from datetime import date, timedelta
from itertools import pairwise

import pytest


def four_years(advisor, preset):
    advisor(f"org add Acme --preset {preset} --email a@example.org --employees 100")
    return advisor.json("replay Acme --from 2022-07-04 --to 2026-06-22")


@pytest.mark.parametrize(
    ("preset", "expected"),
    [("office", (69, 28, 87, 17.6, 2.2)), ("hybrid", (69, 20, 33, 8.8, 0)), ("onsite", (69, 29, 87, 16.9, 0))],
)
def test_weeks_with_steps_changes_and_the_days_of_a_year(advisor, real_winters, preset, expected):
    replay = four_years(advisor, preset)
    counts = [sum(step["taken"] for step in week["steps"]) for week in replay["weeks"]]
    following, usual = replay["totals"]["advice"], replay["totals"]["usual"]
    assert len(counts) == 208
    assert expected == (
        sum(map(bool, counts)),
        sum(before != now for before, now in pairwise(counts)),
        round(usual["sick_days"] / 4),
        round((usual["sick_days"] - following["sick_days"]) / 4, 1),
        round(following["working_days_lost"] / 4, 1),
    )


def test_the_expected_sick_days_follow_the_insurers_counts(advisor, data, real_winters):
    """Without steps, since the insured took none of ours. Sick days over five are the share who are off."""
    share_off = {}
    for week in four_years(advisor, "office")["weeks"]:
        sick_days = week["expected_sick_days"] - week["sick_days"] + week["sick_days_usual"]
        share_off |= {date.fromisoformat(week["week_start"]) + timedelta(days=at): sick_days / 5 for at in range(7)}
    with (data / "insurers.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    ours = [
        statistics.fmean(off for day, off in share_off.items() if row["start"] <= str(day) <= row["end"])
        for row in rows
    ]
    theirs = [float(row["percent_off_with_respiratory_illness"]) for row in rows]
    assert len(rows) == 12
    assert statistics.correlation(ours, theirs) == pytest.approx(0.92, abs=0.01)
    assert statistics.fmean(abs(one / other - 1) for one, other in zip(ours, theirs, strict=True)) == pytest.approx(
        0.23, abs=0.01
    )


def test_a_replay_gives_what_cycles_would_have_mailed(advisor, smtp, real_winters):
    advisor("org add Acme --preset hybrid --email a@example.org --employees 60 --region Köln")
    for week in range(12):
        advisor.run(f"{date(2024, 10, 25) + timedelta(weeks=week)}T09:00")
    replayed = advisor.json("replay Acme --from 2024-10-28 --to 2025-01-13 --csv weeks.csv")["weeks"]
    keys = ("steps", "announced_present", "sick_days_saved_range")
    assert [[week[key] for key in keys] for week in replayed] == [
        [week[key] for key in keys] for week in advisor.history()
    ]
    for shown in ((advisor.folder / "weeks.csv").read_text("utf-8"), advisor("history Acme").stdout):
        assert "stay_home,hands,home_day" in shown
