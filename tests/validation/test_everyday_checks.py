import gzip

import pytest


def test_the_outlook_beats_the_newest_figure_and_no_rival_beats_it_on_the_later_weeks(advisor, data, real_winters):
    result = advisor.json("validate --outlook", data / "rki/GrippeWeb_as_published.csv")["outlook"]
    errors = [result[key] for key in ("error", "error_with_holidays", "error_without_holidays", "error_of_newest")]
    assert result["fridays"] == 152
    assert errors == pytest.approx([0.115, 0.115, 0.126, 0.190], abs=0.001)
    assert [result["coverage"], result["coverage_without_holidays"]] == pytest.approx([0.84, 0.78], abs=0.01)
    assert all(trial["ours"][1] < trial["theirs"][1] for trial in result["trials"][:2])
    ahead = result["weeks_ahead"]
    assert ahead["errors"] == pytest.approx([0.13, 0.15, 0.17, 0.18, 0.18, 0.19], abs=0.01)
    assert [ahead[key] for key in ("steps_announced", "announced_and_came", "steps_came")] == [27, 22, 25]


def test_on_a_real_offices_contacts_the_formula_is_within_six_percent(advisor, data):
    folder = data / "sociopatterns"
    files = (
        "--contacts-file",
        folder / "workplace_InVS15_tij.dat.gz",
        "--departments-file",
        folder / "workplace_InVS15_metadata.txt",
    )
    result = advisor.json("validate --outbreaks 3000", *files)["contacts"]
    assert (result["people"], round(result["contacts"], 1), round(result["mixing"], 2)) == (217, 9.0, 0.46)
    assert [abs(occupancy["error"]) < 0.06 for occupancy in result["occupancies"]] == [True] * 4


def test_two_people_who_meet_daily_infect_each_other_as_often_as_arithmetic_says(advisor):
    advisor.write("contacts.gz", gzip.compress(b"t,i,j\r\n20,1,2\r\n40,2,1\r\n86420,1,2\r\n"))
    advisor.write("people.txt", "1\tA\n2\tA\n3\tB\n")
    result = advisor.json("validate --contacts-file contacts.gz --departments-file people.txt --outbreaks 3000")
    assert result["contacts"]["occupancies"][-1]["played"] == pytest.approx(
        0.44 * 0.01 + 0.56 * (1 - 0.99**3), rel=0.03
    )


@pytest.mark.parametrize(
    ("content", "said"), [("20 1 2\n40 1\n", "row 2 is not"), ("20 1 9\n", 'row 1: "9" is not in'), ("hello", "no row")]
)
def test_a_wrong_contacts_file_is_named_with_its_row(advisor, content, said):
    advisor.write("contacts.txt", content)
    advisor.write("people.txt", "1 A\n2 A\n")
    assert said in advisor("validate --contacts-file contacts.txt --departments-file people.txt", status=2).stderr
