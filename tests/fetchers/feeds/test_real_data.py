"""The publishers' own files, read in place."""

import csv

import pytest

from fetchers import regions

DISTRICTS, NATIONAL = "rki/Landkreise_2021-09_to_2022-02.csv", "rki/COVID-19-Faelle_7-Tage-Inzidenz_Deutschland.csv"


@pytest.mark.parametrize(
    ("source", "file", "region", "today", "expected"),
    [
        ("rki", DISTRICTS, "Dresden", "2022-02-04", (1157.4, "2022-02-03")),
        ("rki", DISTRICTS, "Berlin", "2022-02-04", (1803.4, "2022-02-03")),
        ("rki", DISTRICTS, "Saxony", "2022-02-04", (859.1, "2022-02-03")),
        ("rki", DISTRICTS, "00", "2022-02-04", (1349.5, "2022-02-03")),
        ("rki", NATIONAL, "Germany", "2022-03-25", (1935.6, "2022-03-24")),
        ("rki", "rki/bad-releases/2023-12-19.csv", "00", "2023-12-20", (36.2, "2023-12-16")),
        ("rki", "rki/bad-releases/2026-07-27.csv", "00", "2026-07-28", (0.1, "2026-07-27")),
        ("influenza", "rki/IfSG_Influenzafaelle.tsv", "sachsen", "2025-02-21", (155.56, "2025-02-16")),
        ("influenza", "rki/IfSG_Influenzafaelle.tsv", "Hesse", "2026-06-26", (0, "2026-06-21")),
        ("rsv", "rki/IfSG_RSVfaelle.tsv", "Dresden", "2026-02-27", (17.89, "2026-02-22")),
    ],
)
def test_a_feed_gives_the_right_value(advisor, data, source, file, region, today, expected):
    advisor.set({f"sources.{source}.url": data / file})
    assert advisor.incidence(region, today, source) == expected


def test_the_release_that_lost_12_million_cases_is_refused_until_forced(advisor, data):
    advisor.set({"sources.rki.url": data / "rki/bad-releases/2026-07-27.csv"})
    advisor("fetch rki")
    advisor.set({"sources.rki.url": data / "rki/bad-releases/2026-07-28.csv"})
    assert "loses 12,041,370 of 39,200,548" in advisor("fetch rki", status=1).stderr
    assert advisor.incidence("00", "2026-07-29") == (0.1, "2026-07-27")
    advisor("fetch rki --force")
    assert advisor.incidence("00", "2026-07-29") == (0, "2026-07-28")


def test_our_region_table_has_each_district_under_the_name_that_the_rki_uses(data):
    published = list(csv.DictReader((data / "rki/district_names.csv").read_text(encoding="utf-8").splitlines()))
    assert [row["id"] for row in published] == regions.reporting_districts()
    assert [regions.known_key(row["name"]) for row in published] == regions.reporting_districts()
