"""Tables whose figures mean something else than their headers suggest. All are invented."""

import random

import pytest

from tests.fetchers.own.test_table import lines
from tests.fetchers.reading import File
from tests.invented import FRIDAY, days
from tests.servers import text_of


def test_cases_and_population_reveal_a_different_unit():
    rows = [(f"2022-W0{week}", 300 * week, 200_000, 1.5 * week) for week in (1, 2, 3, 4)]
    own = File(lines("week,cases,population,incidence", rows))
    assert "set per = 1000" in own.refusal()
    own.settings["per"] = 1000
    assert own.newest()[0] == 600


@pytest.mark.parametrize(("per", "refused"), [(100_000, False), (10_000, True)])
def test_daily_cases_are_checked_against_a_7_day_incidence(advisor, per, refused):
    cases = random.Random(1).choices(range(50, 150), k=20)
    rows = [
        (day, cases[at], 50_000, round(sum(cases[at - 6 : at + 1]) * per / 50_000, 1))
        for at, day in enumerate(days("2022-02-03", 20))
    ]
    advisor.table(lines("date,cases,population,incidence", rows[6:]))
    assert ("set per = 10000" in advisor("fetch own", status=int(refused)).stderr) == refused


@pytest.mark.parametrize(
    ("header", "per"),
    [
        ("Inzidenz je 1.000 Einwohner", 1000),
        ("incidence_per_10k", 10_000),
        ("Cases per million", 1_000_000),
        ("Inzidenz (%)", 100),
        ("rate/1000", 1000),
        ("Fälle pro 100.000 in 7 Tagen", None),
        ("Inzidenz pro 100 Tsd. pro Woche", None),
        ("rate per 100 000 2021/10", None),
        ("incidence per 7 days/100k", None),
        ("Inzidenz je Kreis pro Monat", None),
    ],
)
def test_a_header_that_states_another_unit_is_not_read_as_per_100000(header, per):
    own = File(f"date;{header}\n2022-02-03;20", incidence_column=header)
    if per:
        assert f"set per = {per}" in own.refusal()
        own.settings["per"] = per
    assert own.newest()[0] == 20 * 100_000 / (per or 100_000)


def test_a_title_can_state_the_unit_and_the_setting_overrules_it_with_a_warning():
    own = File("Incidence per 1,000 people\n\ndate;incidence\n2022-02-03;20")
    assert "set per = 1000" in own.refusal()
    own.settings["per"] = 100_000
    assert "check the setting per" in own.warnings()


@pytest.mark.parametrize("every", [2, 3, 5, 9])
@pytest.mark.parametrize("start", [100, 4000])
def test_a_running_total_is_refused_however_often_it_is_corrected(every, start):
    totals = [start + 12 * at - 15 * (at % every == 1) for at in range(30)]
    own = File(lines("date,cases", zip(days("2022-02-03", 30), totals, strict=True)), population=100_000)
    assert "set total_column" in own.refusal()


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("growth", [1.0, 1.05])
def test_new_cases_that_vary_by_chance_and_weekday_are_not_taken_for_a_total(seed, growth):
    rng = random.Random(seed)
    means = [900 * growth**at * (0.7 if at % 7 > 4 else 1) for at in range(60)]
    cases = [round(rng.gauss(mean, mean**0.5)) for mean in means]
    own = File(lines("date,cases", zip(days("2022-02-03", 60), cases, strict=True)), population=10_000_000)
    assert "total_column" not in own.warnings()


@pytest.mark.parametrize(
    ("weeks", "multiplier", "warned"),
    [([19_000, 22_000, 21_000], 1, True), ([900, 1100, 1000], 20, True), ([9000, 22_000, 21_000], 1, False)],
)
def test_an_incidence_that_is_not_credible_for_weeks_gets_a_warning(advisor, smtp, weeks, multiplier, warned):
    rows = zip(["2022-01-16", "2022-01-23", "2022-01-30"], weeks, strict=True)
    advisor.table(lines("date,incidence", rows), multiplier=multiplier)
    advisor.add(flags="--source own --region all")
    outputs = [
        advisor.run(),
        advisor(f"status --now {FRIDAY}"),
        advisor(f"plan --source own --employees 9 --now {FRIDAY}"),
    ]
    assert ["source own is not credible" in output.output for output in outputs] == [warned] * 3
    assert ["Have the source checked" in text_of(smtp.messages[0], kind) for kind in ("plain", "html")] == [warned] * 2
