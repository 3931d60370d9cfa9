import pytest

from tests.invented import ADVENT, survey_file, wastewater_file


def newest(advisor, source, now=ADVENT):
    return advisor.incidence("Germany", now, source)


def test_the_survey_weighs_its_two_age_groups(advisor):
    advisor.write(
        "grippeweb.csv", survey_file().replace("35-59\tBundesweit\t2024-W49\t9000", "35-59\tBundesweit\t2024-W49\t8000")
    )
    assert newest(advisor, "grippeweb") == (pytest.approx(8410), "2024-12-08")


@pytest.mark.parametrize("last_cell", ["0\n", "NA\n", "90", "-4\n"])
def test_a_bad_or_cut_figure_of_one_age_group_costs_its_week(advisor, last_cell):
    advisor.write("grippeweb.csv", survey_file().removesuffix("9000\n") + last_cell)
    assert newest(advisor, "grippeweb") == (pytest.approx(9000), "2024-12-01")
    assert "row 513" in advisor.json("fetch grippeweb --dry-run")[0]["warnings"][0]


@pytest.mark.parametrize(("source", "file"), [("grippeweb", survey_file), ("wastewater", wastewater_file)])
def test_a_release_that_is_no_table_lacks_a_column_or_goes_back_is_refused(advisor, source, file):
    advisor.write(f"{source}.csv", file())
    before = newest(advisor, source)
    renamed = file().replace("Inzidenz", "Wert").replace("viruslast", "wert")
    for content, cause in (
        ("<html>", "HTML"),
        ("", "empty"),
        (renamed, "is missing"),
        (file("2024-11-10"), "back in time"),
    ):
        advisor.write(f"{source}.csv", content)
        assert cause in advisor(f"fetch {source}", status=1).stderr
        assert newest(advisor, source) == before


def test_the_wastewater_is_measured_by_its_own_2023_and_replaced_whole(advisor):
    advisor.write("wastewater.csv", wastewater_file())
    assert (
        newest(advisor, "wastewater") == (225, "2024-12-08") and newest(advisor, "wastewater", "2022-08-01")[0] == 900
    )
    advisor.write("wastewater.csv", wastewater_file("2024-12-15", share=0.3, scale=2, first="2022-12-04"))
    advisor("fetch wastewater")
    assert newest(advisor, "wastewater") == (pytest.approx(270), "2024-12-08")
    assert "none at all" in advisor("plan --employees 1 --source wastewater --now 2022-08-01", status=1).stderr
    advisor.write("wastewater.csv", wastewater_file("2024-12-15", first="2023-06-04"))
    assert "40 weeks of 2023, and it has 31" in advisor("fetch wastewater", status=1).stderr


@pytest.mark.parametrize(("release", "advent"), [("2024-07-17", 4191), ("2025-03-05", 4412)])
def test_the_wastewaters_earlier_layouts_are_read_each_on_its_own_scale(advisor, data, release, advent):
    advisor.set({"sources.wastewater.url": data / f"rki/earlier-releases/amelag_aggregierte_kurve_{release}.tsv"})
    found = [newest(advisor, "wastewater", day) for day in ("2023-07-14", "2023-12-22")]
    assert [(round(value), day) for value, day in found] == [(88, "2023-07-09"), (advent, "2023-12-17")]
    assert advisor.json("fetch wastewater --dry-run")[0]["warnings"] == []
