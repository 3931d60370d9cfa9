import pytest

from tests.invented import FRIDAY
from tests.released.test_templates import override
from tests.servers import text_of
from tests.web.test_public import SIGNUP
from tests.web.visitor import confirmed, links

LEGAL = {
    "legal.operator": "Muster <&> Söhne",
    "legal.imprint_url": "https://example.org/i?a&b",
    "legal.privacy_url": "https://example.org/p",
}


@pytest.fixture
def serve(advisor, open_site):
    def start(settings=LEGAL):
        site = open_site(settings)
        advisor.figures(last="2022-05-01", count=120)
        return site

    return start


@pytest.mark.parametrize("copied", ["nothing", "**/*"])
def test_the_legal_lines_are_on_every_page_and_in_every_mail_even_with_old_templates(advisor, smtp, serve, copied):
    if copied != "nothing":
        override(advisor, copied)
    site = serve()
    site.submit("/subscribe", **SIGNUP)
    manage = confirmed(advisor, smtp, site, "new@example.org").url
    site.submit("/link", email="new@example.org")
    advisor.run()
    advisor("mail test a@example.org")
    (weekly,) = (mail for mail in smtp.messages if mail.is_multipart())
    for page in (
        text_of(weekly, "html"),
        *(site.get(path).text for path in ("/", "/subscribe", "/nowhere", "/admin", manage)),
    ):
        assert page.count("Muster &lt;&amp;&gt; Söhne") == 1 and 'href="https://example.org/i?a&amp;b"' in page
    assert len(smtp.raw) == 4 and all(value in text_of(mail) for mail in smtp.messages for value in LEGAL.values())


def test_status_warns_of_a_public_sign_up_without_legal_lines(advisor):
    advisor.set({"base_url": "https://example.org", "web.signup": True, "legal.operator": "We"})
    assert "[legal] lacks imprint_url, privacy_url" in advisor("status").stdout
    advisor.set(LEGAL)
    assert "[legal]" not in advisor("status").stdout


@pytest.mark.usefixtures("each_database")
def test_show_gives_all_that_is_stored_and_erase_leaves_only_a_hash(advisor, smtp, serve):
    site = serve(LEGAL | {"retention_days": 90, "mail.operator": "ops@example.org"})
    site.submit("/subscribe", **SIGNUP)
    confirmed(advisor, smtp, site, "new@example.org")
    site.submit("/subscribe", **SIGNUP | {"name": "Second"})
    advisor.add("Works", email="renew@example.org --email NEW@example.org")

    async def full(_connection, address):
        return "452 4.2.2 <New@example.org> is full" if "ops" not in address else None

    smtp.hooks["rcpt"] = full
    advisor.run(status=1)
    found = advisor.json("address show New@example.org")
    own, entered = found["organizations"]
    assert "will go to new@example.org" in own["consent"]["wording"] and "after 90 days" in own["consent"]["wording"]
    assert entered["consent"] is None and "renew@" not in str(found)
    assert (len(found["mail"]), [request["name"] for request in found["requests"]]) == (4, ["Second"])
    assert "Consent: given at 2022-02-04" in advisor("address show new@example.org").stdout

    assert "No recipient is left for Acme#1" in advisor("address erase new@example.org").stdout
    on_disk = b"".join(file.read_bytes() for file in advisor.folder.glob("advisor.db*"))
    assert "new@example" not in (str(advisor.stored()) + on_disk.decode("latin-1")).lower().replace("renew@", "")
    assert advisor.json("org show Works")["emails"] == ["renew@example.org"]
    again = advisor.write("again.csv", "name,email\nWorks,new@example.org\n")
    assert "has unsubscribed" in advisor("org import", again).stderr
    (digest,) = advisor.stored()["departures"][0]
    advisor("address erase new@example.org --forget-departure")
    assert digest not in str(advisor.stored())
    assert "Nothing is stored" in advisor("address show new@example.org").stdout


@pytest.mark.usefixtures("each_database")
def test_retention_prunes_only_when_set_and_only_finished_data(advisor, smtp, serve):
    site = serve()
    site.submit("/subscribe", **SIGNUP | {"name": "Deserted"})
    confirmed(advisor, smtp, site, "new@example.org")
    for name in ("Acme", "Empty", "Held"):
        advisor.add(name, email=f"{name}@example.org")
    advisor.run()
    for mail in smtp.messages[1:]:
        if mail["To"] in ("new@example.org", "Empty@example.org"):
            site.post(links(mail)["unsubscribe"])
    smtp.stop()
    advisor(f"resend Held --now {FRIDAY}", status=1)
    advisor("org pause Held")
    smtp.start()
    for day in ("03-11", "03-18"):
        advisor.run(f"2022-{day}T09:00")
    assert len(advisor.json("org list")) == 4 and len(advisor.history()) == 3

    advisor.set({"retention_days": 30})
    sent = len(smtp.raw)
    advisor.run("2022-03-18T10:00")
    assert [site["name"] for site in advisor.json("org list")] == ["Acme", "Empty", "Held"]
    assert advisor.statuses() == ["sent", "sent"] and advisor.statuses("Held") == ["pending"]
    advisor.set({"retention_days": 1})
    for hour in (10, 11):
        advisor.run(f"2022-03-22T{hour}:00")
    assert len(smtp.raw) == sent and advisor.history()[-1]["week_start"] == "2022-03-21"
