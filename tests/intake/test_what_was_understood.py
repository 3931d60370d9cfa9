"""An import takes ordinary headers, and says what it made of each place."""

IMPORT = "org import sites.csv --preset office"


def test_a_list_of_addresses_with_ordinary_headers(advisor):
    rows = ["Site,Contact,Email,Town,State,Staff", "Depot,Front desk,a@example.org,Coswig,Sachsen,9"]
    advisor.write("sites.csv", "\n".join([*rows, "Shop,Ms X,b@example.org,Frankfurt,Brandenburg,5"]))
    said = advisor(IMPORT).output
    assert '"Coswig" is not known in Sachsen, so that state is used' in said and "Added Shop: Frankfurt (Oder)" in said
    assert [(site["name"], site["region"]) for site in advisor.json("org list")] == [("Depot", "14"), ("Shop", "12053")]


def test_the_import_reports_every_guess(advisor):
    rows = ["Name;Mail;Stadt;Mitarbeiter;Bereich", "A;a@example.org;14627;4;Kasse", "B;b@example.org;;6;"]
    advisor.write("sites.csv", "\n".join([*rows, "Stand Nord;;Kiel;3;"]))
    result = advisor(f"{IMPORT} --dry-run --skip-invalid", status=1)
    assert "never as postcodes: 14627 = Meißen" in result.stderr and "all of Germany: 3" in result.stderr
    assert "row 4, column Mail: is required" in result.stderr and "footnote" not in result.stderr
    assert (
        "Meißen, Saxony, Germany (Europe/Berlin); Preset: office; Dep" in result.stdout and "1 skipped" in result.stdout
    )


def test_a_misspelt_column_with_numbers_stops_the_import(advisor):
    advisor.write("sites.csv", "name,email,employees,contact\nA,a@example.org,4,15")
    assert "--ignore-column" in advisor(IMPORT, status=2).stderr
