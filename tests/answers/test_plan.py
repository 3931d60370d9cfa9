from tests.invented import SCENARIO_A


def test_plan_reads_typed_numbers_assumes_omicron_and_answers_the_reverse_query(advisor):
    assert advisor.json("plan --employees 100 --incidence 1.157,4") == advisor.json(
        "plan --employees 100 --incidence 1157.4 --beta 10%"
    )
    assert advisor.json("plan --employees 9 --incidence 1.157 --decimal ,")["incidence"] == 1157
    ask = f"plan {SCENARIO_A} --incidence 500 --target-productivity"
    assert advisor.json(f"{ask} 70%")["target"]["present"] == 26 and advisor.json(f"{ask} 1")["target"] is None
    assert "cannot be reached; the most is 98.7%" in advisor(f"{ask} 1").stdout
    assert not (advisor.folder / "advisor.db").exists()


def test_without_a_figure_the_error_names_the_region_and_offers_a_typed_incidence(advisor):
    said = advisor("plan --preset paper --region 14612 --employees 100", status=1).stderr
    assert "no current figure for Dresden" in said and "--incidence" in said
