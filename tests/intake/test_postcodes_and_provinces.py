"""Address lists with postcodes, provinces' codes and qualified headers, and what is said back of a place."""

import pytest

from advisor.errors import InputError
from advisor.intake.address import Address, locate
from advisor.intake.closed_days import read_closed_days
from advisor.intake.values import read_timezone

ADD = "org add Acme --preset hybrid --email a@example.org --employees 10"


def imported(advisor, header, *rows, status=0):
    lines = [f"name;email;employees;{header}", *(f"S{at};a@example.org;10;{row}" for at, row in enumerate(rows))]
    result = advisor(
        "org import --preset hybrid --skip-invalid", advisor.write("in.csv", "\n".join(lines)), status=status
    )
    return [(site["region"], site["holiday_region"]) for site in advisor.json("org list")], result.stderr


def test_a_province_that_we_do_not_know_is_a_remark(advisor):
    rows = ("Madrid;M;ES", "Bilbao;BI;ES", "Lyon;69;FR", "Toulouse;Haute-Garonne;FR", "Lille;Nord;FR", "Dayton,;OH;US")
    sites, said = imported(advisor, "city;state;country", *rows)
    assert sites == [("ES", "ES-MD"), ("ES", "ES-PV"), *[("FR", None)] * 3, ("US-OH", None)]
    assert said.count("and was not used") == 5


def test_a_town_in_another_state_than_the_given_one_is_remarked_on(advisor):
    _, said = imported(advisor, "city;state;country", "Barcelona;Madrid;Spain", "Valencia;AN;ES")
    assert '"Barcelona" is in Catalonia, not in Madrid' in said and "is in Valencia, not in Andalusia" in said


def test_a_column_of_postcodes_confirms_a_town_or_asks_for_its_state(advisor):
    rows = ("36199;Rotenburg", "35037;Marburg", "6366;Köthen", "27356;Rotenburg", "4109;Leipzig", "15230;Frankfurt")
    sites, said = imported(advisor, "PLZ;Ort", *rows, status=1)
    assert [region for region, _ in sites] == ["03357", "14713", "12053"] and said.count("Give its state") == 3


@pytest.mark.parametrize(
    ("address", "region"),
    [
        (Address("Newark NJ"), "US-NJ"),
        (Address("Newark NJ 07102"), "US-NJ"),
        (Address("Santa Fe New Mexico"), "US-NM"),
        (Address("Vienna Austria"), "AT"),
        (Address("04109 Leipzig"), "14713"),
        (Address("Ring 1, D-04109 Leipzig"), "14713"),
        (Address("1010 Wien"), "AT"),
        (Address("Ring 1, 73430 Aalen, Germany"), "08"),
        (Address("Bad Homburg", country="DE", postcode="61348"), "06"),
        (Address("Köthen", country="DE", postcode="06366"), "00"),
        (Address("Rotenburg", "Hessen", postcode="36199"), "06"),
        (Address("Springfield", "IL", postcode="62701"), "US-IL"),
        (Address("Toulouse", country="FR", postcode="31000"), "FR"),
        (Address("Hanau"), "06435"),
        (Address("06415"), "06435"),
        (Address("Hanau", "Hessen"), "06435"),
    ],
    ids=str,
)
def test_an_address_is_placed(address, region):
    found = locate(address, needs_district=False)
    assert found.region == region and (region != "06435" or "Main-Kinzig-Kreis" in str(found.remark))


@pytest.mark.parametrize(
    "text",
    ["Weg 1, 73430 Aalen", "Weg 1, 68723 Schwetzingen", "Weg 1, 36199 Rotenburg", "31700 Blagnac", "33790 Halle"],
)
def test_a_town_that_its_postcode_does_not_confirm_needs_its_state(text):
    with pytest.raises(InputError, match="Give its state"):
        locate(Address(text), needs_district=False)


@pytest.mark.parametrize("text", ["New Berlin", "Port Washington", "Halle in"])
def test_a_towns_last_word_is_not_taken_for_its_state(text):
    with pytest.raises(InputError, match="is unknown"):
        locate(Address(text), needs_district=False)


def test_a_header_may_have_a_qualifier(advisor):
    assert imported(advisor, "Bundesland;Ort (Hausanschrift)", "Bayern;Augsburg") == ([("09761", None)], "")
    sites, said = imported(advisor, "Ort (Postfach);Ort", "Bonn;Kiel")
    assert sites == [("01002", None)] and 'left out: "Ort (Postfach)"' in said


def test_a_site_with_a_table_of_its_own_keeps_its_state_for_the_holidays(advisor):
    advisor.table("date,incidence\n2022-01-30,5\n", country="GB")
    rows = ("Leeds;England;United Kingdom;own", ";Scotland;UK;own", "Leeds, Wales;;;own", "Ghent;;Belgium;own")
    sites, said = imported(advisor, "city;state;country;source", *rows, status=1)
    assert sites == [("all", "GB-ENG"), ("all", "GB-SCT"), ("all", "GB-WLS")]
    assert "Belgium is not in the United Kingdom" in said


def test_a_table_with_regions_is_searched_for_the_town_and_then_for_the_state(advisor):
    advisor.table("date,region,incidence\n2022-01-30,Bayern,5\n2022-01-30,Kiel,6\n")
    sites, said = imported(advisor, "city;state;source", "Hof;Bayern;own", "Kiel;SH;own", "Bonn;NRW;own", status=1)
    assert (
        [region for region, _ in sites] == ["Bayern", "Kiel"] and sites[0][1] == "DE-BY" and '"Bonn" is unknown' in said
    )


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("Ottawa, CA", "California, United States (America/Los_Angeles)"),
        ("Pune, IN", "Indiana, United States (America/Indiana/Indianapolis)"),
        ("El Paso, TX", "Texas, United States (America/Chicago)"),
        ("Dresden", "Dresden, Saxony, Germany (Europe/Berlin)"),
    ],
)
def test_the_place_is_said_back_in_full_with_its_time_zone(advisor, typed, said):
    assert f"Place: {said}." in advisor(f"{ADD} --region", typed).stdout
    assert (
        f"Added B: {said};"
        in advisor(
            "org import --preset hybrid",
            advisor.write("in.csv", f"name;email;employees;region\nB;a@example.org;9;{typed}"),
        ).stdout
    )


def test_a_time_zone_may_have_its_windows_name_but_no_abbreviation_without_summer_time():
    assert read_timezone("w. europe standard time") == "Europe/Berlin"
    with pytest.raises(InputError, match="America/New_York"):
        read_timezone("EST")


def test_a_zone_that_an_earlier_release_has_stored_survives_export_and_import(advisor):
    advisor(ADD)
    with advisor.service() as service, service.database.write() as db:
        db.exec_driver_sql("UPDATE organizations SET timezone = 'EST'")
    advisor("org export all.csv")
    assert advisor.json("org import all.csv")["unchanged"] == 1


@pytest.mark.parametrize(
    "text",
    ["24.12. und 31.12.", "24.12. & 31.12.", "24./31.12.", "24. und 31.12.", "24.12./31.12.", "Dec 24 and Dec 31"],
)
def test_closed_days_may_be_joined_by_and_or_share_their_month(text):
    assert read_closed_days(text) == read_closed_days("12-24; 12-31")


@pytest.mark.parametrize("text", ["31./01.01.", "zwischen 24.12. und 31.12.", "24.12. und 31.12.2026", "24 and 31"])
def test_a_list_of_closed_days_that_could_mean_something_else_is_refused(text):
    with pytest.raises(InputError):
        read_closed_days(text)
