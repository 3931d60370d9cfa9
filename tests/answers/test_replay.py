import re

import pytest

DISTRICTS, NATION = "Landkreise_2021-09_to_2022-02.csv", "COVID-19-Faelle_7-Tage-Inzidenz_Deutschland.csv"


@pytest.mark.usefixtures("real")
def test_replay_gives_each_past_week_and_stores_no_advice(advisor, smtp):
    advisor.add()
    result = advisor.json("replay Acme --from 2021-09-01 --to 2022-02-07 --csv weeks.csv --chart weeks.png")
    advised = {week["week_start"]: week["recommended_present"] for week in result["weeks"]}
    assert [advised[day] for day in ("2021-09-06", "2021-09-20", "2021-10-25", "2022-02-07")] == [None, 87, 65, 60]
    infections, output = (
        [result["totals"][policy][key] for policy in ("half", "advice", "everybody")]
        for key in ("infections", "productivity")
    )
    assert infections == sorted(infections) and output == sorted(output)
    assert infections[1] == pytest.approx(sum(week["infections"] or 0 for week in result["weeks"]))
    assert len((advisor.folder / "weeks.csv").read_bytes().splitlines()) == len(advised) + 1
    assert (advisor.folder / "weeks.png").read_bytes().startswith(b"\x89PNG")

    advisor("org edit Acme --source influenza --region Saxony")
    seasons = advisor("replay Acme --from 2020-10-01 --to 2026-04-30").stdout
    assert "2025-02-24   2025-02-16       155.6" in seasons and "revised figures" in seasons
    assert advisor.history() == smtp.raw == []


def test_the_totals_have_no_negative_loss_and_no_policy_that_a_shop_cannot_follow(advisor):
    advisor.everyday()
    advisor("org add Office --preset office --email none --employees 100 --usual-days 4")
    advisor("org add Shop --preset onsite --email none --employees 18")
    office, shop = (advisor(f"replay {name} --from 2024-11-04 --to 2024-12-16").stdout for name in ("Office", "Shop"))
    assert "none; 35 gained" in office and "always half" in office
    assert "always half" not in shop


@pytest.mark.parametrize(
    ("file", "region", "mondays", "own", "limit", "same_cost"),
    [
        (DISTRICTS, "Dresden", ("2021-09-20", "2022-01-31"), (10.27, 1256), 0.38, (9.15, 1256)),
        (DISTRICTS, "Köln", ("2021-09-20", "2022-01-31"), (7.49, 1240), 0.22, (5.56, 1238)),
        (NATION, "Germany", ("2020-03-09", "2023-02-27"), (41.21, 7654), 0.26, (30.49, 7476)),
    ],
    ids=["Dresden", "Köln", "Germany"],
)
def test_the_limit_of_the_same_cost_on_real_waves(advisor, data, file, region, mondays, own, limit, same_cost):
    advisor.set({"sources.rki.url": data / "rki" / file})
    advisor.add(flags=f"--region {region}")
    found = advisor.json("replay Acme --from {} --to {}".format(*mondays))["same_cost"]
    assert found["infection_limit"] == limit
    assert (found["own_infections"], found["own_working_days_lost"]) == pytest.approx(own, rel=0.002)
    assert (found["infections"], found["working_days_lost"]) == pytest.approx(same_cost, rel=0.002)


@pytest.mark.usefixtures("real")
def test_the_comparison_is_called_hindsight_and_is_charted_above_the_weeks(advisor):
    advisor.add()
    said = advisor("replay Acme --from 2021-09-20 --to 2022-01-31 --chart wave.svg").stdout
    assert "A limit of 0.38, which for you is one infection in 2.6 weeks" in said and "about 1.1 infections" in said
    chart = (advisor.folder / "wave.svg").read_text("utf-8")
    assert "This is hindsight" in said
    assert all(text in chart for text in ("in hindsight", "Your rule", "a limit of 0.38", "People on site"))


def test_without_a_restriction_or_a_sundays_figure_there_is_nothing_to_compare(advisor):
    advisor.figures(incidence=5, count=40)
    advisor.add()
    assert "hindsight" not in advisor("replay Acme --from 2022-01-10 --to 2022-01-31").stdout
    newest = advisor.json("replay Acme --from 2022-01-31 --to 2022-02-07")["same_cost"]
    assert newest.pop("weeks") == 0 and set(newest.values()) == {None}
    assert advisor.json("replay Acme --from 2022-01-10 --to 2022-01-31 --method endemic")["same_cost"] is None


def test_a_policy_that_gets_more_done_shows_its_net_gain_beside_the_gross_loss(advisor):
    advisor.figures(incidence=9000, count=120)
    advisor("org add Acme --email none --region Dresden --employees 100 --home-productivity 0.95")
    line = "replay Acme --from 2021-11-01 --to 2022-01-31"
    total, said = advisor.json(line)["totals"]["advice"], advisor(line).stdout
    gross, net = total["working_days_lost"], total["net_working_days_lost"]
    assert net < 0 < gross and re.search(rf"following the advice .* {gross:.0f} +none; {-net:.0f} gained", said)
    assert "Working days lost, gross" in said and "The model has no immunity" in said
    assert "immunity" not in advisor("replay Acme --from 2022-01-31 --to 2022-01-31 --beta 0").stdout


def test_a_closed_week_is_neither_advised_nor_counted(advisor):
    advisor.figures(count=60)
    advisor.add(flags="--closed-days 2022-01-17..2022-01-21")
    result = advisor.json("replay Acme --from 2022-01-10 --to 2022-01-24")
    assert [(week["state"], week["announced_present"]) for week in result["weeks"]] == [
        ("advice", 65),
        ("closed", None),
        ("advice", 65),
    ]
    assert result["totals"]["advice"]["weeks"] == result["same_cost"]["weeks"] == 2
