"""A form saves what it showed, and assumes nothing that decides the advice."""

import random
import re

import pytest

from advisor.web.form_input import _WITHOUT_PRESETS
from tests import catalogue
from tests.invented import ADVENT, cdc_file
from tests.servers import text_of
from tests.web.visitor import confirmed, fields_of, links, send, visible

ME = {"name": "Shop", "email": "me@example.org", "employees": "12"}


def test_another_kind_of_work_resets_its_own_values_and_keeps_the_rest(advisor, smtp, pages):
    hybrid = pages.get("/subscribe?preset=hybrid&usual_days=2&home_productivity=0.9&contacts=15&region=Dresden")
    send(pages, send(pages, hybrid, show="onsite", **ME))
    confirmed(advisor, smtp, pages, "me@example.org", ADVENT)
    site = advisor.json("org show Shop")
    assert (site["usual_days"], site["home_productivity"], site["contacts"], site["employees"]) == (5, 0, 15, 12)


def test_a_link_to_another_kind_of_work_resets_a_stored_sites_days(pages, acme):
    assert ("usual_days", "5") in fields_of(pages.get(f"{acme['admin']}?preset=onsite"))


@pytest.mark.parametrize("seed", range(4))
def test_after_random_changes_the_stored_profile_is_what_the_form_showed(advisor, pages, acme, seed):
    chance = random.Random(seed)
    typed = {
        "employees": ["12", "60", "240"],
        "usual_days": ["2", "3", "4"],
        "contacts": ["5", "15"],
        "home_productivity": ["70", "90"],
        "vaccinated": ["20", "60"],
        "region": ["Dresden", "Chemnitz"],
    }
    for _ in range(3):
        page = pages.get(acme["admin"])
        for _ in range(chance.randint(1, 4)):
            shown = [name for name in typed if name in dict(fields_of(page))]
            changes = {name: chance.choice(typed[name]) for name in chance.sample(shown, 2)}
            page = send(pages, page, show=chance.choice(["office", "hybrid", "onsite", "pandemic", "paper"]), **changes)
        saved = send(pages, page, anyway="on")
        assert "Saved" in saved.text, visible(saved.text)
        before, after = (
            {name: [value for other, value in fields if other == name] for name, _ in fields}
            for fields in (fields_of(page), fields_of(saved))
        )
        compared = (before.keys() & after.keys()) - {"csrf_token", "opened_with", "preset"}
        assert len(compared) > 15 and {name: after[name] for name in compared} == {
            name: before[name] for name in compared
        }
        site = advisor.json("org show Acme")
        assert [site["employees"], site["usual_days"]] == [
            float(before[name][0]) for name in ("employees", "usual_days")
        ]
        assert site["steps"] == list(filter(None, before.get("steps", [])))
        assert "home_productivity" in before or site["home_productivity"] == 0


def test_a_subscriber_must_name_a_place_and_the_confirmation_repeats_it(advisor, smtp, pages):
    refused = send(pages, pages.get("/subscribe?preset=onsite"), **ME)
    assert refused.status_code == 400 and "Region: is required" in visible(refused.text)
    send(pages, refused, region="Dresden")
    advisor.run(ADVENT, status=None)
    (mail,) = smtp.messages
    summary = "Place: Dresden. People: 12. Kind of advice: Not from home."
    assert summary in text_of(mail) and summary in visible(pages.get(links(mail)["confirm"]).text)


def test_the_admin_is_asked_before_a_postcode_is_saved_as_a_key(advisor, pages, acme):
    asked = send(pages, pages.get(acme["admin"]), region="01057")
    assert "official key of Plön" in asked.text and advisor.json("org show Acme")["region"] == "14612"
    assert send(pages, asked, anyway="on").ok and advisor.json("org show Acme")["region"] == "01057"


def test_a_department_does_not_shrink_its_site(pages):
    page = pages.get("/?form=1&preset=office&employees=60&d_name=Store&d_employees=10")
    assert page.status_code == 400 and "Where do the other 50 work?" in page.text


@pytest.mark.parametrize(
    "query",
    [
        "preset=pandemic&region=Illinois",
        "preset=everyday&region=Illinois",
        "preset=pandemic&incidence=500&d_name=Store&d_employees=60",
    ],
)
def test_a_message_on_a_page_names_no_preset(advisor, pages, query):
    advisor.write("cdc.csv", cdc_file("2024-12-07", ["Illinois", "New Jersey"]))
    words = visible(pages.get(f"/?employees=60&{query}").text)
    assert "Choose how your people work" in words and not re.search(r"\b(preset|onsite|endemic|rki|cdc)\b", words)


@pytest.mark.parametrize(
    ("region", "now", "week"),
    [("New Jersey", "2024-12-13T02:00+01:00", "2024-12-09"), ("Dresden", "2024-12-13T06:00+01:00", "2024-12-16")],
)
def test_the_page_and_the_first_mail_are_for_the_same_week(advisor, smtp, open_site, region, now, week):
    advisor.everyday()
    advisor.write("cdc.csv", cdc_file("2024-12-07", ["Illinois", "New Jersey"]))
    page = open_site(now=now).get("/", params={"preset": "office", "employees": 30, "region": region})
    advisor(f"org add Acme --preset office --employees 30 --region '{region}' --email a@example.org")
    advisor.run(now)
    assert [stored["week_start"] for stored in advisor.json("history Acme")] == [week]
    assert smtp.messages[0]["Subject"].partition(":")[0] in visible(page.text)


def test_each_message_that_pages_reword_still_exists():
    messages = catalogue.read(catalogue.LOCALE / "messages.pot")
    assert [words for words in _WITHOUT_PRESETS if not any(words in message for message in messages)] == []
