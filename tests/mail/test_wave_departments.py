"""What a site with departments is told in a wave."""

import csv
import io
import re
from datetime import date, timedelta

import pytest

from advisor import Profile
from advisor.mail.staff_notice import StaffNotice
from tests.invented import FRIDAY, institute, institute_flags
from tests.mail.advised import advised, mail_of, measured
from tests.mail.reading import visible
from tests.servers import text_of
from tests.web import visitor


def week_at(incidence, **fields):
    return advised(Profile.from_preset("pandemic", departments=institute(), **fields), measured(incidence))[0]


def test_the_mail_leads_with_the_total_and_words_whole_departments():
    mail = mail_of(week_at(500))
    assert "up to 68 of 120 on site" in mail["Subject"]
    for part in (text_of(mail), " ".join(visible(mail).split())):
        said = ["68 of 120", "all 45 on site", "all 50 at home", "all 15 on site", "8 of 10", "500 new cases"]
        places = [part.index(text) for text in said]
        assert places == sorted(places) and "Canteen: those who stay away cannot work." in part
    assert "A quarter fewer close contacts" in text_of(mail) and "% vaccinated;" not in text_of(mail)


def test_a_full_site_gets_no_table():
    assert "Canteen" not in text_of(mail_of(week_at(5)))


@pytest.mark.parametrize("limit", [0, 0.05, 0.5])
def test_nobody_who_cannot_work_from_home_is_told_to(limit):
    week = week_at(500, infection_limit=limit)
    mail, notice = mail_of(week), StaffNotice("Acme", week, "en", "").text()
    about_the_cooks = [line for line in (text_of(mail) + notice).splitlines() if "Canteen" in line]
    assert len(about_the_cooks) == 3 and not any("home" in line for line in about_the_cooks)
    assert "home" not in mail["Subject"] and "Everybody works from home" not in text_of(mail)
    assert re.search("Offices: Work from home all week", notice)


@pytest.mark.parametrize("file", ["sites.csv", "sites.xlsx"])
def test_a_departments_own_values_survive_export_import_the_form_and_the_api(advisor, site, file):
    advisor(f"org add Acme --email a@example.org --preset pandemic --region Dresden {institute_flags()}")
    stored = advisor.json("org show Acme")
    assert {"vaccinated": 0.85, "test_interval": 3.5}.items() <= stored["departments"][0].items()
    for line in (f"org export {file} --language de", "org remove Acme", f"org import {file}"):
        advisor(line)
    advisor("admin password", input=visitor.PASSWORD)
    form = site.get(re.search(r'href="(/admin/org/[^"]+)"', site.log_in().text)[1])
    typed = [(name, value) for name, value in re.findall(r'name="(d_\w+)" type="text" value="([^"]*)"', form.text)]
    fields = [field for field in visitor.fields_of(form) if not field[0].startswith("d_")]
    assert ("d_vaccinated", "85") in typed and site.post(form.url, data=[*fields, *typed]).ok
    assert advisor.json("org show Acme") == stored

    query = {"preset": "pandemic", "region": "Dresden", "department": re.findall('"(.*?)"', institute_flags())}
    assert [part["present"] for part in site.get("/api/plan", params=query).json()["departments"]] == [45, 0, 15, 8]
    assert "Offices all 50 at home" in visitor.visible(site.get("/", params=query).text)
    assert re.search("Canteen +8 of 10", advisor(f"plan --org Acme --now {FRIDAY}").stdout)


@pytest.mark.usefixtures("real")
def test_every_output_of_a_large_institute_agrees_through_dresdens_real_winter(advisor, smtp):
    flags = f"--preset pandemic --region Dresden --infection-limit 0.25 {institute_flags(10)}"
    advisor(f"org add Acme --email a@example.org {flags}")
    for week in range(20):
        advisor.run(now := f"{date(2021, 9, 17) + timedelta(weeks=week)}T09:00")
        stored, (row,) = advisor.history()[-1], advisor.json(f"overview --now {now}")
        numbers = {part["name"]: part["announced_present"] for part in stored["departments"]}
        assert sum(numbers.values()) == stored["announced_present"] == row["announced_present"]
        assert f"{row['announced_present']:,} of 1,200" in smtp.messages[-1]["Subject"] and stored["infections"] <= 3
        rota = list(csv.reader(io.StringIO(advisor(f"rota Acme --now {now}").stdout)))[1:]
        assert {name: sum(cells[0] == name and cells[3] == "on site" for cells in rota) for name in numbers} == numbers
        assert not any("at home" in cells for cells in rota if cells[0] in ("Canteen", "Workshop"))
    assert numbers["Canteen"] == 0  # and not a lone cook, who would meet no other
    told = [week["announced_present"] for week in advisor.history()]
    replayed = advisor.json("replay Acme --from 2021-09-20 --to 2022-01-31")
    assert [week["announced_present"] for week in replayed["weeks"]] == told and len(set(told)) > 10
    assert advisor.json(f"report --now {now}")["organizations"][0]["fewest_present"] == min(told)
