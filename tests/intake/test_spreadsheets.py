import csv
import io
import random
import resource
from datetime import time

import pytest
from openpyxl import Workbook, load_workbook

from tests.fetchers.forms import saved

HEADER = "name,email,region,employees"


def imported(advisor, content, flags="", status=0):
    return advisor(f"org import {flags}", advisor.write("in.dat", content), status=status)


@pytest.mark.parametrize("seed", range(40))
def test_profiles_read_back_in_whatever_form_they_were_saved(advisor, seed):
    rng = random.Random(seed)
    header = rng.choice(
        [
            ["name", "email", "region", "employees", "vaccinated", "test-interval", "Risk ceiling"],
            ["Name", "E-Mail", "Region", "Beschäftigte", "Geimpft", "Testintervall", "Risikoobergrenze"],
        ]
    )
    rows = [
        ["Bäcker; Söhne", "a@example.org; b@example.org", "Görlitz", rng.randint(1000, 99_999), "70 %", 3.5, 1157.4],
        ['Z "1", 2', "c@example.org", rng.choice(["9162", "9162.0", "09162"]), 12, 0.25, "", 2000],
    ]
    imported(advisor, saved([header, *rows], rng))
    keys = ("name", "emails", "region", "employees", "vaccinated", "test_interval", "risk_ceiling")
    assert [[site[key] for key in keys] for site in advisor.json("org list")] == [
        ["Bäcker; Söhne", ["a@example.org", "b@example.org"], "14626", rows[0][3], 0.7, 3.5, 1157.4],
        ['Z "1", 2', ["c@example.org"], "09162", 12, 0.25, 14, 2000],
    ]


def test_a_workbooks_percent_time_and_error_cells(advisor):
    book, stream = Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Sites")
    sheet.append([*HEADER.split(","), "vaccinated", "send time"])
    sheet.append(["A", "a@example.org", 9162, 10, 0.7, time(7, 30)])
    sheet.append(["B", "a@example.org", 9162, 10, "#DIV/0!"])
    sheet["E2"].number_format, sheet["XFD1000000"] = "0%", None
    book.save(stream)
    assert "row 3, column vaccinated" in imported(advisor, stream.getvalue(), "--skip-invalid", 1).stderr
    assert [(site["vaccinated"], site["send_time"]) for site in advisor.json("org list")] == [(0.7, "07:30")]


def test_all_faults_are_listed_and_nothing_is_stored_unless_asked(advisor):
    rows = ["A,a@example.org,Dresden,10", "B,b@,Leipzig,0", "a,a@example.org,Kiel,3", "C,c@example.org,Kiel,1,5", "D"]
    text = "\n".join([HEADER, *rows])
    places = [line.split(": ")[0] for line in imported(advisor, text, status=2).stderr.splitlines()[:-1]]
    columns = ("email", "region", "employees")
    assert places == [
        f"in.dat row {place}"
        for place in [*(f"3, column {c}" for c in columns), 4, 5, *(f"6, column {c}" for c in columns)]
    ]
    assert advisor.json("org list") == []
    assert "1 added, 0 changed, 0 unchanged, 4 skipped" in imported(advisor, text, "--skip-invalid", 1).stdout


def test_a_misspelt_column_is_named_and_one_that_is_no_field_can_be_ignored(advisor):
    text = f"{HEADER},vacinated,Notes\nA,a@example.org,Dresden,10,0.7,hello\n"
    assert '"vacinated" (vaccinated?).' in imported(advisor, text, "--skip-invalid", 2).stderr
    text = text.replace("vacinated", "vaccinated")
    assert 'row 1: these columns are no fields, and were left out: "Notes"' in imported(advisor, text).stderr
    assert "Notes" not in imported(advisor, text, "--ignore-column notes").stderr


@pytest.mark.parametrize("header", ["Branche", "Bemerkung", "Telefon", "Kundennummer", "Straße", "Industry", "Notes"])
def test_a_client_lists_other_columns_resemble_no_field(advisor, header):
    assert "were left out" in imported(advisor, f"{HEADER},{header}\nA,a@example.org,Dresden,10,x\n").stderr


def test_a_column_of_towns_is_the_region_unless_there_is_one(advisor):
    imported(advisor, "Firma;Ort;Beschäftigte;E-Mail\nA;Kiel;10;a@example.org")
    imported(advisor, "Firma;Ort;Kreis;Beschäftigte;E-Mail\nB;Pirna;Meißen;10;b@example.org")
    assert [site["region"] for site in advisor.json("org list")] == ["01002", "14627"]


def test_a_citys_name_is_enough_where_only_the_state_matters(advisor):
    text = f"{HEADER}\nA,a@example.org,Leipzig,10\n"
    assert "is ambiguous" in imported(advisor, text, status=2).stderr
    assert "is ambiguous" in imported(advisor, text.replace("Leipzig", "Frankfurt"), "--preset office", 2).stderr
    imported(advisor, text, "--preset office")
    assert advisor.json("org show A")["region"] == "14713"


def test_an_ambiguous_number_names_the_flag_unless_its_column_settles_it(advisor):
    text = f"{HEADER},risk_ceiling\nA,a@example.org,Dresden,10,1.157\n"
    assert "--decimal" in imported(advisor, text, status=2).stderr
    imported(advisor, text, "--decimal ,")
    assert advisor.json("org show A")["risk_ceiling"] == 1157
    imported(advisor, text.replace(",10,", ",1.000,") + 'B,a@example.org,Kiel,250,"900,5"\n')
    assert [advisor.json("org show A")[key] for key in ("employees", "risk_ceiling")] == [1000, 1157]


def test_an_unclosed_quote_swallows_no_rows_in_silence(advisor):
    text = 'email,region,employees,name\na@example.org,Kiel,5,"A\nb@example.org,Kiel,5,B\n'
    assert "row 2 has a quotation mark that is never closed" in imported(advisor, text, status=2).stderr


@pytest.mark.usefixtures("each_database")
def test_import_matches_by_name_and_never_brings_back_an_address_that_left(advisor):
    text = f"{HEADER},vaccinated\nA,a@example.org b@example.org,Dresden,10,\n"
    imported(advisor, text)
    advisor("org edit A --test-interval 7")
    assert "0 added, 0 changed, 1 unchanged" in imported(advisor, text).stdout
    advisor("org unsubscribe b@example.org")
    advisor("org edit A --vaccinated 1")
    assert "vaccinated: 1.0 → 0.5" in imported(advisor, text, "--dry-run").stdout
    assert advisor.json("org show A")["vaccinated"] == 1
    assert "has unsubscribed" in imported(advisor, text + "B,B@example.org,Kiel,5,\n").stderr
    assert [(site["emails"], site["test_interval"]) for site in advisor.json("org list")] == [
        (["a@example.org"], 7),
        ([], 14),
    ]


@pytest.mark.parametrize("target", ["out.csv", "out.csv --language de", "out.xlsx", "out.xlsx --language de"])
def test_an_export_imports_again_to_the_same_profiles_and_holds_no_formula(advisor, target):
    for name in ("=1+1", "+49 Büro", "'=quoted", "@home", "007", "a;=b", "#N/A", "Total"):
        advisor.add(name, "--risk-ceiling none --visitor-contacts 1.1250 --vaccinated 0.123456789")
    advisor.add("Z", "--region Kiel=1.1250 --region 00=2 --beta '' --language de --notify changes", "left@example.org")
    advisor("org unsubscribe left@example.org")
    advisor("org pause Z")
    before, file = advisor.json("org list"), advisor.folder / target.split()[0]
    advisor(f"org export {target}")
    advisor.set({"database": "sqlite:///other.db"})
    advisor("org import", file)
    assert advisor.json("org list") == before

    if file.suffix == ".xlsx":
        assert {cell.data_type for row in load_workbook(file).active for cell in row} <= {"s", "n"}
    else:
        assert file.read_bytes().startswith(b"\xef\xbb\xbf")
        rows = csv.reader(file.read_text("utf-8-sig").splitlines(), delimiter=";" if "de" in target else ",")
        assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)


def test_more_than_100000_organizations_are_refused_within_1_gb(advisor, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    advisor.write("in.csv", f"{HEADER}\n" + "A,a@example.org,Dresden,10\n" * 7_000_000)
    status, output = advisor.finish(
        "org import in.csv", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
    )
    assert status == 2 and "limit of 100000 rows" in output


def test_an_import_shows_20_warnings_and_counts_the_rest(advisor):
    rows = "".join(f"Site {number},a@example.org,Dresden,10,office,2\n" for number in range(23))
    said = imported(advisor, f"{HEADER},preset,sick_day_limit\n{rows}").stderr
    assert said.count("has no effect with steps") == 20 and "Warning: and 3 more like these" in said
