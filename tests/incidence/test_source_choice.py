from tests.invented import FRIDAY, weekly_file
from tests.servers import text_of


def test_a_figure_counts_for_ten_days_and_todays_does_not_yet(advisor):
    advisor.figures(incidence=lambda _, day: day.day)
    advisor(f"fetch rki --now {FRIDAY}")
    assert advisor.incidence("Dresden", "2022-02-03T23:59+01:00") == (2, "2022-02-02")
    assert advisor.incidence("Dresden", "2022-02-13") == (3, "2022-02-03")
    advisor("plan --employees 5 --region Dresden --now 2022-02-14", status=1)


def test_a_fallback_stands_in_and_the_failure_is_only_a_warning(advisor, smtp):
    advisor.figures()
    advisor.add(flags="--source saxony")
    assert "Warning: source saxony is failing" in advisor.run().stderr
    assert (advisor.history()[0]["source"], advisor.history()[0]["fallback_for"]) == ("rki", "saxony")
    assert "Source: Robert Koch-Institut" in (text := text_of(smtp.messages[0])) and "fallback" not in text
    advisor(f"status --now {FRIDAY}")
    advisor(f"fetch --now {FRIDAY}")


def test_weights_of_districts_in_one_state_add_up_for_a_weekly_source(advisor):
    advisor.write("influenza.csv", weekly_file({"2022-W04": {"14": 1000, "16": 2000}}))
    assert advisor.incidence("Dresden=1; Meißen=2; Jena=1", source="influenza") == (125, "2022-01-30")
