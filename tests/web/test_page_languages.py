"""Which language a page has, and that the staff's choice of one does not change the manager's."""

import io

import openpyxl
import pytest

from tests.invented import ADVENT
from tests.web.visitor import visible


@pytest.mark.parametrize(
    ("accepted", "code"), [("de-DE,en-US;q=0.7,en;q=0.3", "de"), ("pl,de-AT;q=0.5", "de"), ("de;q=0,fr", "en")]
)
def test_the_pages_follow_the_browsers_first_language_whatever_its_country(pages, accepted, code):
    assert f'<html lang="{code}">' in pages.get("/link", headers={"Accept-Language": accepted}).text


def test_a_notice_or_a_rota_in_another_language_leaves_the_managers_pages_alone(advisor, pages, acme):
    advisor("org edit Acme --language de")
    assert 'rota.xlsx?week=2024-12-16&amp;lang=pl"' in pages.get(acme["manage"]).text
    for link in (acme["notice"], advisor.json("org links Acme")["staff"], f"{acme['manage']}/rota.xlsx"):
        assert pages.get(f"{link}?lang=en").ok
    assert '<html lang="de">' in pages.get(acme["manage"]).text
    sheet = openpyxl.load_workbook(io.BytesIO(pages.get(f"{acme['manage']}/rota.xlsx?lang=pl").content)).active
    assert "na miejscu" in str(list(sheet.values))


def test_a_dead_link_answers_a_worker_in_their_language(advisor, pages, acme):
    staff = advisor.json("org links Acme")["staff"]
    advisor.run(ADVENT)
    advisor("org remove Acme")
    for link, status in ((acme["notice"], 404), (acme["notice"] + "x", 403), (staff, 403)):
        page = pages.get(link, headers={"Accept-Language": "pl-PL"})
        assert page.status_code == status and "Ten link już nie działa." in visible(page.text)
