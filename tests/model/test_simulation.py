import math
import statistics
import tracemalloc
from dataclasses import replace

import pytest

from advisor import Profile, plan, simulate
from advisor.validation.accuracy import accuracy
from advisor.validation.appendix import PAPER_ERRORS
from tests import oracle
from tests.invented import SCENARIO_A

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "profile",
    [
        Profile(employees=30, test_interval=7),
        Profile(employees=20, test_interval=3.5, test_sensitivity=0.6, contacts=15, vaccine_effect=0.5),
        Profile(employees=12, test_interval=1, beta=0.6, vaccinated=1),
    ],
)
def test_the_simulation_agrees_with_a_loop_over_single_agents(profile):
    present = 2 * profile.employees // 3
    sizes, ours = oracle.agent_outbreaks(profile, present, 4000, seed=1), simulate(profile, present, outbreaks=100_000)
    error = statistics.stdev(sizes) / math.sqrt(len(sizes))
    assert ours.risk_ratio == pytest.approx(statistics.fmean(sizes), abs=3.5 * error)
    assert ours.standard_error == pytest.approx(error / 5, rel=0.1)


def test_the_command_is_seeded(advisor):
    one, same, other = (advisor.json(f"simulate {SCENARIO_A} --present 65 --seed {seed}") for seed in (1, 1, 2))
    assert one == same and one["risk_ratio"] != other["risk_ratio"] and 0 < one["standard_error"] < 0.05
    assert (
        "present: must be a whole number from 0 to 100"
        in advisor(f"simulate {SCENARIO_A} --present 101", status=2).stderr
    )


@pytest.mark.parametrize(("change", "present"), [({}, 0), ({}, 1), ({"beta": 0}, 10), ({"employees": 1}, 1)])
def test_without_meetings_or_transmission_nobody_is_infected(change, present):
    profile = replace(Profile(employees=10, method="refined"), **change)
    assert simulate(profile, present).risk_ratio == plan(profile, 500).risk_curve[present] == 0


def test_simulation_memory_does_not_grow_with_the_staff():
    tracemalloc.start()
    result = simulate(Profile(employees=100_000, beta=1, contacts=500, test_sensitivity=0), 100_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.risk_ratio == 99_999 and peak < 20e6


def test_the_refined_method_is_within_3_percent_on_average_and_8_at_worst():
    result = accuracy("refined", (50, 200), 100, 20_000, seed=2026, progress=lambda _: None)
    assert result["profiles"] == 100 and result["mean_error"] <= 0.03 and result["worst_error"] <= 0.08


def test_validate_reports_matches_and_misses_and_draws_its_figures(advisor):
    quick = "validate --profiles 2 --outbreaks 500"
    results = advisor.json(quick, "--figures", "figures")
    assert [row["scenario"] for row in results["scenarios"]] == list("abcdefghijklmno")
    assert [(row["method"], row["profiles"]) for row in results["departments"]] == [("paper", 2), ("refined", 2)]
    missed = [row["claim"][:8] for row in results["claims"] if not row["matches"]]
    assert missed == ["b: risk ", *["Fig. 3: "] * 2]
    assert [(row["paper"], row["ours"]) for row in results["claims"] if row["caveat"]] == [(0.88, 0.86), (0.65, 0.68)]
    for row in results["appendix_errors"]:
        settings = [case for case in results["appendix"] if case["beta"] == row["beta"]]
        days = [
            pair for setting in settings for pair in zip(setting["formula"][1:], setting["simulated"][1:], strict=True)
        ]
        assert len(days) == 6 * 29
        assert row["ours"] == pytest.approx(statistics.fmean(abs(formula / agents - 1) for formula, agents in days))
    drawn = list((advisor.folder / "figures").glob("*.png"))
    assert len(drawn) == 25 and all(chart.read_bytes().startswith(b"\x89PNG") for chart in drawn)
    printed = advisor(quick).stdout
    assert "not reproduced" in printed and "one of 96 readings" in printed


def test_the_errors_that_validate_credits_to_the_paper_are_in_its_text(shared):
    paper = (shared / "paper.tex").read_text(encoding="utf-8")
    assert [error for error in PAPER_ERRORS.values() if f"{error}" not in paper] == []
