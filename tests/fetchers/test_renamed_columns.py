"""The setting `columns`, for each built-in feed that has columns."""

import json

import pytest

from tests.fetchers.reading import File
from tests.invented import cdc_file, district_file, ecdc_file, survey_file, wastewater_file, weekly_file

FILES = {
    "rki": district_file(),
    "influenza": weekly_file({"2022-W04": {"14": 80}}),
    "grippeweb": survey_file(),
    "wastewater": wastewater_file(),
    "cdc": cdc_file(count=30),
    "ecdc": ecdc_file(),
}


def figures(file):
    return {key: (list(series.days), list(series.values)) for key, series in file.read().series.items()}


@pytest.mark.parametrize(
    ("kind", "old"),
    [
        ("rki", "Meldedatum"),
        ("rki", "Landkreis_id"),
        ("rki", "Inzidenz_7-Tage"),
        ("influenza", "Fallzahl"),
        ("grippeweb", "Altersgruppe"),
        ("wastewater", "viruslast"),
        ("cdc", "percent_visits"),
        ("ecdc", "yearweek"),
    ],
)
def test_the_error_names_the_setting_and_the_setting_gives_the_same_figures(kind, old):
    renamed = FILES[kind].replace(old, "Neu", 1)
    assert f'columns = {{ "{old}" = "NEW NAME" }}' in File(renamed, kind=kind).refusal()
    assert figures(File(renamed, kind=kind, columns={old.lower(): "Neu"})) == figures(File(FILES[kind], kind=kind))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"Meldedatun": "Datum"}, 'names "Meldedatun", but this source reads only Meldedatum'),
        ({"Altersgruppe": "Alter"}, 'the column "Alter" is missing'),
        ({"Faelle_neu": "Faelle_gesamt"}, "two columns read from the same one"),
    ],
)
def test_a_wrong_mapping_is_refused(columns, cause):
    assert cause in File(FILES["rki"], kind="rki", columns=columns).refusal()


def test_saxonys_renamed_key_is_followed_in_the_next_cycle(advisor):
    (advisor.folder / "saxony.csv").mkdir()
    advisor.write("saxony.csv/stateOfDataApi.jsp", json.dumps({"lastUpdate": "2022-02-04T08:00:00"}))
    advisor.write("saxony.csv/infectionOverview.jsp", json.dumps({"14612": {"sevenDays": 77.5}}))
    assert 'columns = { "incidence" = "NEW NAME" }' in advisor("fetch saxony", status=1).stderr
    advisor.set({"sources.saxony.columns.incidence": "sevenDays"})
    assert advisor.incidence("Dresden", source="saxony") == (77.5, "2022-02-03")


def test_an_own_table_takes_no_columns(advisor):
    advisor.table("date,incidence", **{"columns.date": "day"})
    assert "has columns, which only" in advisor("fetch own", status=2).stderr
