import pytest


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
