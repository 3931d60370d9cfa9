"""Places from a town, a state and a country. The addresses are invented."""

import random

import pytest

from advisor.errors import InputError
from advisor.intake.address import Address, locate
from advisor.intake.countries import country_name
from advisor.intake.states import state_called
from fetchers.places import all_places, country_of
from fetchers.regions import all_called, all_regions, states

IMPORT = "org import sites.csv --preset office"
COUNTRY_NAMES = {name for key, place in all_places().items() if "-" not in key for name in place.names}


def region(*parts, districts=False):
    return locate(Address(*parts), districts).region


@pytest.mark.parametrize(
    ("town", "state", "country", "key"),
    [
        ("Washington", "DC", "", "US-DC"),
        ("Vienna", "VA", "", "US-VA"),
        ("Schaumburg", "IL", "", "US-IL"),
        ("Dublin", "OH", "", "US-OH"),
        ("Portland", "OR", "", "US-OR"),
        ("Springfield", "IL", "", "US-IL"),
        ("Savannah", "Georgia", "", "US-GA"),
        ("Paris", "Texas", "United States", "US-TX"),
        ("Warsaw", "Indiana", "USA", "US-IN"),
        ("Chicago", "", "U.S.", "US-IL"),
        ("Berlin", "", "USA", "US"),
        ("Neunkirchen", "Niederösterreich", "Austria", "AT"),
        ("Bregenz", "", "AUT", "AT"),
        ("Gdynia", "", "Polska", "PL"),
        ("Bray", "Leinster", "Éire", "IE"),
        ("Leipzig", "Sachsen", "", "14713"),
        ("Coswig", "SN", "Deutschland", "14"),
        ("Halle", "North Rhine-Westphalia", "", "05"),
        ("Münster", "Hessen", "", "06"),
        ("Frankfurt", "BB", "", "12053"),
        ("Berlin", "Berlin", "", "11000"),
        ("Dresden", "", "Germany", "14612"),
    ],
)
def test_the_widest_part_decides_in_columns_and_in_one_text(town, state, country, key):
    assert region(town, state, country) == key
    assert region(", ".join(filter(None, [town, state, country]))) == key


@pytest.mark.parametrize(
    ("parts", "key"),
    [
        (("Berlin", "DE"), "US-DE"),
        (("", "", "Austria"), "AT"),
        (("", "Bayern"), "09"),
        (("14612", "Brandenburg"), "12"),
        (("Valletta, MT",), "MT"),
        (("Texas, USA",), "US-TX"),
        (("12 Mill Road, Newark, NJ 07102",), "US-NJ"),
        (("Ring 1, 01067 Dresden",), "14612"),
        (("Leipzig, Stadt",), "14713"),
    ],
)
def test_other_ways_to_write_a_place(parts, key):
    assert region(*parts) == key


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (("Vienna", "Virgina"), 'did you mean "Virginia"'),
        (("Graz", "", "Austira"), 'did you mean "Austria"'),
        (("Dresden", "active"), "not a state or country that we know"),
        (("Austin", "Texas", "Austria"), "Texas is not in Austria"),
        (("Texas, Poland",), "Texas is not in Poland"),
        (("Leipzig, Bayern",), "Leipzig is not in Bayern"),
        (("Newark, NJ", "", "Spain"), "is not in Spain"),
        (("London", "", "United Kingdom"), "We have no figures for the United Kingdom"),
        (("Italia",), "We have no figures for Italy"),
        (("San Juan", "PR", "US"), "We have no figures for Puerto Rico"),
        (("Berlin, DE",), "can mean Delaware or Germany"),
        (("Toronto, CA",), "can mean California or Canada"),
        (("Brussels", "BE"), "can mean Berlin or Belgium"),
        (("Washington", "", "USA"), "Washington DC or Washington State"),
        (("a, b, c, d",), "not written as town, state, country"),
    ],
)
def test_a_doubtful_place_is_refused_with_its_cause(parts, message):
    with pytest.raises(InputError, match=message):
        region(*parts)


def test_only_a_source_with_districts_needs_a_known_town():
    assert region("", "Sachsen", districts=True) == "14"
    with pytest.raises(InputError, match="no district or city in Sachsen"):
        region("Coswig", "Sachsen", districts=True)


def test_every_single_name_and_key_keeps_its_meaning():
    for place in all_places().values():
        assert {region(name) for name in (place.key, *place.names)} == {place.region_key}
    for key in all_regions():
        assert region(key, districts=True) == key


@pytest.mark.parametrize("seed", range(3))
def test_any_town_lies_in_the_given_state_or_country_or_is_refused(seed):
    rng, accepted = random.Random(seed), 0
    towns = [name for place in all_places().values() for name in place.names] + ["Nowhere", "14612"]
    towns += [german.name for german in all_regions().values()]
    for _ in range(1500):
        key, town = rng.choice([*all_places(), *states()]), rng.choice(towns)
        country, state = country_of(key), state_called(key, country_of(key)) if key[2:] or key.isdigit() else None
        state_text = rng.choice([state.name, state.key[3:], state.key]) if state else ""
        country_text = rng.choice([country, country_name(country), country_name(country, "de"), *[""] * bool(state)])
        parts = [town, state_text, country_text]
        try:
            found = region(*rng.choice([parts, [", ".join(filter(None, parts))]]), districts=rng.random() < 0.3)
        except InputError:
            continue
        accepted += 1
        # These texts are single names: "Emden, SK" is the Stadtkreis, and "Valletta, MT" is in Malta.
        is_single_name = bool(all_called(f"{town}, {country_text}")) or (town in COUNTRY_NAMES and found == state_text)
        assert is_single_name or (country_of(found) == country and (not state or found.startswith(key))), parts
    assert accepted > 1200


ADDRESSES = [
    ["Site", "Contact e-mail", "Employees", "Town", "State/Province", "Country"],
    ["A", "a@example.org", "9", "Vienna", "VA", ""],
    ["B", "a@example.org", "9", "Lienz", "Tirol", "Österreich"],
    ["C", "a@example.org", "9", "Görlitz", "", "DE"],
    ["D", "a@example.org", "9", "Berlin", "", "USA"],
]


@pytest.mark.parametrize(
    ("separator", "encoding", "case"), [(",", "utf-8", str), (";", "cp1252", str.upper), ("\t", "utf-16", str.lower)]
)
def test_an_address_sheet_gives_the_same_places_however_it_is_saved(advisor, separator, encoding, case):
    advisor.write("sites.csv", case("\r\n".join(map(separator.join, ADDRESSES))).encode(encoding))
    said = advisor(IMPORT).output
    assert [site["region"] for site in advisor.json("org list")] == ["US-VA", "AT", "14626", "US"]
    assert 0 < said.index("is missing, so the figures for all of the United States") < said.index("Added")
    assert "Virginia, United States (America/New_York); Preset: office" in said and "Tyrol, Austria" in said


@pytest.mark.parametrize(
    ("values", "keys"),
    [(("Sachsen", "BY"), ["14", "09"]), (("DE", "AT"), ["00", "AT"]), (("SN", "BY"), ["14", "09"])],
)
def test_the_column_land_goes_by_its_values(advisor, values, keys):
    rows = [f"{at};a@example.org;5;Kleindorf;{value}" for at, value in enumerate(values)]
    advisor.write("sites.csv", "\n".join(["Name;Mail;Mitarbeiter;Ort;Land", *rows]))
    advisor(IMPORT)
    assert [site["region"] for site in advisor.json("org list")] == keys


def test_everyday_headers_give_place_kind_of_work_and_days(advisor):
    rows = ['A,a@example.org,8,"Trenton, NJ",hybrid,2,Dec 24-31', 'B,a@example.org,8,"Leipzig, Sachsen",office,,']
    rows += ['C,a@example.org,8,"Toledo, Spain",on site,,']
    header = "Site,Contact e-mail,Employees,Location,Work model,Office days per week,Closed"
    advisor.write("sites.csv", "\n".join([header, *rows]))
    said = advisor(IMPORT).stdout
    assert "United States (America/New_York); Preset: hybrid; Usual days on site: 2; Closed: 24 to 31 December" in said
    assert "Leipzig, Saxony, Germany (Europe/Berlin); Preset: office" in said and "Madrid); Preset: onsite" in said


def test_a_departments_row_may_name_its_kind_of_work(advisor):
    rows = ["Plant,a@example.org,Floor,30,on site", "Plant,,Sales,10,hybrid", "Plant,,Desk,4,"]
    advisor.write("sites.csv", "\n".join(["Name,Email,Department,Employees,Work model", *rows]))
    advisor(IMPORT)
    parts = [(part["home_productivity"], part["usual_days"]) for part in advisor.json("org show Plant")["departments"]]
    assert parts == [(0, 5), (1, 3), (None, None)]


def test_only_an_operator_is_told_about_tables(advisor, open_site):
    advisor.set({"legal.operator": "Example Ltd"})
    assert "table of your own" in advisor("plan --preset office --employees 5 --region Italy", status=2).stderr
    error = open_site().get("/api/plan?preset=office&employees=5&region=Leeds, UK").json()["error"]
    assert "no figures for the United Kingdom. Ask Example Ltd" in error and "table" not in error
