"""What a recipient can do, and what the reader of a forwarded mail cannot."""

import pytest

from tests.servers import text_of
from tests.web.test_public import SIGNUP
from tests.web.visitor import confirmed, links, visible

BOSS, DEPUTY = "boss@example.org", "deputy@example.org"


@pytest.fixture
def mailed(advisor, smtp, site):
    advisor.add(email=f"{BOSS} --email {DEPUTY}")
    advisor.run()
    return links(smtp.messages[0])


def shown(advisor, *keys):
    found = advisor.json("org show Acme")
    return [found[key] for key in keys]


def test_a_forwarded_link_shows_advice_and_changes_nothing(advisor, smtp, site, mailed):
    manage, before = mailed["manage"], advisor.json("org list")
    assert "Up to 65" in site.get(manage).text and len(site.get(f"{manage}/rota.csv").text.splitlines()) == 101
    assert (
        site.get(f"{manage}/history.csv").text.splitlines()[1].startswith("2022-02-07,advice,rki,14612,2022-02-03,500")
    )
    for page, fields in (
        ("edit", {"employees": "80"}),
        ("pause", {}),
        ("delete", {}),
        ("invite", {"email": "x@example.org"}),
        ("move", {"email": "x@example.org"}),
    ):
        answer = site.submit(f"{manage}/{page}", manage, **fields)
        assert "Nothing has changed yet" in answer.text and "/confirm/" not in answer.text
    advisor.run()
    assert advisor.json("org list") == before and smtp.recipients == [BOSS] * 6 + [DEPUTY]


@pytest.mark.usefixtures("each_database")
def test_an_edit_shows_what_it_gives_and_is_confirmed_once(advisor, smtp, site, mailed):
    wrong = site.submit(f"{mailed['manage']}/edit", employees="many", vaccinated="77%")
    assert wrong.status_code == 400 and 'value="many"' in wrong.text and 'value="77"' in wrong.text
    assert "Up to 73" in site.submit(f"{mailed['manage']}/edit", test_interval="3.5", email="x@example.org").text
    advisor("org edit Acme --language de")
    page = visible(confirmed(advisor, smtp, site, BOSS).text)
    assert page.index("Bis zu 65") < page.index("Vorschau") < page.index("Bis zu 73")
    assert shown(advisor, "test_interval", "language", "emails") == [3.5, "de", [BOSS, DEPUTY]]
    advisor("org edit Acme --test-interval 7")
    assert "That is done" in site.submit(links(smtp.messages[-1])["confirm"], "/link").text
    assert shown(advisor, "test_interval") == [7]


def test_sending_the_edit_form_as_it_is_changes_nothing(advisor, smtp, site, browser):
    department = "'=A & B; employees=1200; contacts=low; home_productivity=0.855'"
    advisor.add(
        flags="--region Leipzig=2 --region 14713=1 --min-occupancy 0.005 --masks 0.01 --contacts 12.5".replace(
            "Leipzig=2", "14729=2"
        )
    )
    advisor(f"org add Plant --preset everyday --email {BOSS} --department {department} --sick-day-limit none")
    advisor.run(status=None)
    page = browser.new_page()
    for mail in smtp.messages:
        for query in ("lang=en", "lang=de", "lang=de&exact=1"):
            page.goto(f"{links(mail)['manage']}/edit?{query}")
            page.locator("form button").last.click()
            assert page.url.endswith("done=unchanged"), page.inner_text("main")


def test_pausing_and_resuming_are_confirmed(advisor, smtp, site, mailed):
    for wish, paused in (("yes", True), ("no", False)):
        site.submit(f"{mailed['manage']}/pause", mailed["manage"], paused=wish)
        confirmed(advisor, smtp, site, BOSS)
        assert shown(advisor, "paused") == [paused]


@pytest.mark.usefixtures("each_database")
def test_the_other_recipients_hear_of_a_deletion(advisor, smtp, site, mailed):
    site.submit(f"{mailed['manage']}/delete")
    assert "are deleted" in confirmed(advisor, smtp, site, BOSS).text
    advisor.run()
    assert smtp.messages[-1]["To"] == DEPUTY and f"{BOSS} has deleted Acme" in text_of(smtp.messages[-1])
    for now in ("2022-02-05T10:00", "2022-02-06T10:00"):
        advisor.run(now)
    assert "example.org" not in str(advisor.stored())


@pytest.mark.usefixtures("each_database")
@pytest.mark.parametrize(("action", "others"), [("invite", [BOSS, DEPUTY]), ("move", [DEPUTY])])
def test_a_colleague_or_a_new_address_is_confirmed_by_both_mailboxes(advisor, smtp, site, mailed, action, others):
    site.submit(f"{mailed['manage']}/{action}", email="new@example.org")
    confirmed(advisor, smtp, site, BOSS)
    assert shown(advisor, "emails") == [[BOSS, DEPUTY]]
    assert "Up to 65" in confirmed(advisor, smtp, site, "new@example.org").text
    assert shown(advisor, "emails") == [[*others, "new@example.org"]]
    assert advisor.json("address show new@example.org")["organizations"][0]["consent"]["given_at"].startswith(
        "2022-02-04"
    )


def test_a_request_dies_when_its_recipient_leaves(advisor, smtp, site, mailed):
    site.submit(f"{mailed['manage']}/delete")
    advisor.run()
    assert "last recipient" not in site.post(mailed["unsubscribe"]).text
    assert site.submit(links(smtp.messages[-1])["confirm"], "/link").status_code == 403
    assert site.submit(f"{mailed['unsubscribe']}/delete", "/link").status_code == 403


def test_the_last_to_leave_is_offered_deletion(advisor, smtp, site, mailed):
    site.post(mailed["unsubscribe"])
    last = links(smtp.messages[1])["unsubscribe"]
    assert "Shall we delete them?" in site.post(last).text
    assert site.submit(f"{mailed['unsubscribe']}/delete", "/link").status_code == 403
    site.submit(f"{last}/delete", last)
    assert len(advisor.json("org list")) == 1
    confirmed(advisor, smtp, site, DEPUTY)
    assert advisor.json("org list") == []


@pytest.mark.usefixtures("each_database")
def test_subscribers_share_names_and_commands_tell_them_apart(advisor, smtp, site):
    for address in ("a@example.org", "b@example.org"):
        site.submit("/subscribe", **SIGNUP | {"name": "Office", "email": address})
        page = confirmed(advisor, smtp, site, address)
        assert "<h1>Office</h1>" in page.text
    assert '"Office#1" (a@example.org), "Office#2" (b@example.org)' in advisor("org remove office", status=2).stderr
    advisor("org edit Office#2 --employees 7")
    before = advisor.json("org list")
    assert [(site["handle"], site["name"], site["employees"]) for site in before] == [
        ("Office#1", "Office", 50),
        ("Office#2", "Office", 7),
    ]
    advisor("org export all.csv")
    assert advisor.json("org import all.csv")["unchanged"] == 2

    advisor.add("Works")
    site.submit(f"{page.url.partition('?')[0]}/edit", name="works")
    assert "<h1>works</h1>" in confirmed(advisor, smtp, site, "b@example.org").text
    assert advisor.json("org show Works")["emails"] == [BOSS]
