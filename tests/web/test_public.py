import html
import re
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

import pytest

from tests.invented import FRIDAY, SCENARIO_A
from tests.servers import text_of
from tests.web.visitor import links

QUERY = "employees=100&test_interval=7&home_productivity=0.6&beta=delta"
SIGNUP = {"name": "Acme", "email": "new@example.org", "region": "Dresden", "employees": "50"}


def test_the_api_answers_like_the_command_and_refuses_with_json(advisor, site):
    for query, flags in (("incidence=500", "--incidence 500"), ("region=Dresden", f"--region Dresden --now {FRIDAY}")):
        assert site.get(f"/api/plan?{QUERY}&{query}").json() == advisor.json(f"plan {SCENARIO_A} {flags}")
    wrong = {
        "incidence=nan": "incidence",
        "incidence=5&vacinated=1": "did you mean vaccinated",
        "region=Kiel": "no current figure",
        "region=Dresden&url=other.csv": "url: is unknown",
        "region=Dresden&source=other.csv": "source: must be one of",
        "incidence=5&employees=3": "twice",
        "region=%00": "unknown",
    }
    for query, said in wrong.items():
        answer = site.get(f"/api/plan?{QUERY}&{query}")
        assert answer.status_code == 400 and said in answer.json()["error"]
    assert site.get("/healthz").json()["status"] == "ok" and site.get("/metrics").status_code == 404


def test_explore_answers_compares_downloads_and_speaks_german(site):
    page = site.get("/", params={"employees": "100", "incidence": "10", "compare": f"{QUERY}&incidence=500"})
    assert re.findall(r'class="number">([^<]+)', page.text) == ["All 100", "Up to 65"]
    assert (
        "default-src 'none'" in page.headers["Content-Security-Policy"]
        and "unsafe" not in page.headers["Content-Security-Policy"]
    )
    assert re.findall(r'(?:src|href)="(?:https?:)?//', page.text) == []
    assert len(site.get(f"/front.csv?{QUERY}&incidence=500").text.splitlines()) == 102

    wrong = site.get("/?employees=<b>&incidence=5&lang=de")
    assert wrong.status_code == 400 and 'value="&lt;b&gt;"' in wrong.text
    assert re.search(r'id="employees-error"[^>]*>Beschäftigte: muss eine ganze Zahl', wrong.text)
    assert "Bis zu 65" in site.get(f"/?{QUERY}&region=Dresden&incidence=1").text
    assert "Kein aktueller Wert" in site.get(f"/?{QUERY}&region=Kiel").text


def test_a_case_log_is_not_open_to_the_public(advisor, open_site):
    advisor.table("date,cases\n2022-02-01,1\n", population=50, missing_days="zero")
    site = open_site()
    assert site.get(f"/api/plan?{QUERY}&source=own").status_code == 400 and '"own"' not in site.read("/")
    assert site.submit("/subscribe", **SIGNUP | {"source": "own", "region": "all"}).status_code == 400
    advisor.add()
    advisor.run()
    with advisor.service() as service:
        manage = service.links.url("manage", advisor.stored()["organizations"][0].uid, "boss@example.org")
    assert site.submit(f"{manage}/edit", source="own", region="all").status_code == 400


def test_signing_up_is_closed_unless_the_operator_opens_it(open_site):
    site = open_site({"web.signup": False})
    assert site.get("/subscribe").status_code == site.submit("/subscribe", "/link", **SIGNUP).status_code == 404


@pytest.mark.usefixtures("each_database")
def test_an_unconfirmed_address_gets_no_advice_and_is_forgotten(advisor, smtp, site):
    site.submit("/subscribe", headers={"X-Forwarded-Host": "evil.example"}, **SIGNUP | {"name": "Buy pills"})
    advisor.run()
    (mail,) = smtp.messages
    assert links(mail)["confirm"].startswith(site.url) and "pills" not in text_of(mail)
    assert site.get(links(mail)["confirm"]).ok and advisor.json("org list") == []
    for now in ("2022-02-05T09:00", "2022-02-06T09:01"):
        advisor.run(now)
    assert site.get(links(mail)["confirm"]).status_code == 403 and "new@example.org" not in str(advisor.stored())


def test_the_reply_tells_nothing_and_a_stranger_takes_over_no_name(advisor, smtp, site):
    advisor.add()
    replies = {
        site.submit("/subscribe", **SIGNUP | {"email": email}).text for email in ("new@example.org", "boss@example.org")
    }
    asked = {site.submit("/link", email=email).text for email in ("new@example.org", "boss@example.org")}
    assert len(replies) == len(asked) == 1
    advisor.run()
    for mail in smtp.messages[:2]:
        is_taken = "Choose another name" in site.read(links(mail)["confirm"])
        assert is_taken == (mail["To"] == "boss@example.org")  # only its own mailbox learns that
        assert site.submit(links(mail)["confirm"], name="Acme" + " 2" * is_taken).ok
        again = site.submit(links(mail)["confirm"], "/link")
        assert again.ok
        assert "That is done" in again.text
        assert "/manage/" not in again.text
    assert [(site["name"], site["emails"], site["employees"]) for site in advisor.json("org list")] == [
        ("Acme", ["boss@example.org"], 100),
        ("Acme", ["new@example.org"], 50),
        ("Acme 2", ["boss@example.org"], 50),
    ]
    assert "<h1>Acme</h1>" in site.get(links(smtp.messages[2])["manage"]).text


def test_limits_keep_the_form_from_mailing_strangers(advisor, smtp, site):
    codes = [
        site.submit(
            "/subscribe", headers={"X-Forwarded-For": f"127.0.0.{at + 2}"}, **SIGNUP | {"email": f"v+{at}@example.org"}
        ).status_code
        for at in range(11)
    ]
    advisor.run()
    assert codes == [200] * 10 + [429] and len(smtp.raw) == 3
    assert site.submit("/subscribe", **SIGNUP | {"email": "a@example.org, b@example.org"}).status_code == 400
    assert site.post("/subscribe", data=SIGNUP).status_code == 400


def test_a_get_of_every_link_changes_nothing_and_one_click_unsubscribes_one_address(advisor, smtp, site):
    advisor.add("<script>x</script>", email="a@example.org --email b@example.org")
    site.submit("/subscribe", **SIGNUP)
    advisor.run()
    site.get("/")  # which fetches this week's level
    before = advisor.stored()
    for mail in smtp.messages:
        for url in links(mail).values():
            page = site.get(url)
            assert page.ok and "<script>x" not in page.text
            assert all(site.get(html.unescape(link)).ok for link in re.findall(r'href="(/[^"]*)"', page.text))
    assert advisor.stored() == before

    mail = smtp.messages[1]
    assert (
        site.stranger().post(mail["List-Unsubscribe"][1:-1], data={"List-Unsubscribe": "One-Click"}).status_code == 200
    )
    assert advisor.json("org list")[0]["emails"] == ["b@example.org"]
    assert site.get(links(mail)["manage"]).status_code == 403 and site.get(links(mail)["unsubscribe"]).ok


def test_a_forged_expired_or_foreign_token_opens_nothing(advisor, smtp, site):
    advisor.add_many(2)
    advisor.run()
    own, other = (links(mail)["manage"] for mail in smtp.messages)
    with advisor.service() as service:
        uid, address = service.links.read("manage", own.rpartition("/")[2])
        with patch("time.time", return_value=(datetime.now(UTC) - timedelta(days=31)).timestamp()):
            expired = service.links.url("manage", uid, address)
        somebody_elses = service.links.url("manage", uid, "m001@example.org")
    spliced = f"{other.rsplit('.', 1)[0]}.{own.rsplit('.', 1)[1]}"
    repurposed = links(smtp.messages[0])["unsubscribe"].replace("/unsubscribe/", "/manage/")
    for url in (expired, somebody_elses, spliced, repurposed):
        assert {site.get(url + page).status_code for page in ("", "/edit", "/history.csv", "/delete")} == {403}
        assert {site.submit(url + page, "/link").status_code for page in ("/edit", "/pause", "/delete")} == {403}
    assert site.post(own.replace("/manage/", "/unsubscribe/")).status_code == 403 and site.get(own).ok


def test_a_request_past_the_size_or_rate_is_refused(open_site):
    site = open_site({"web.requests_per_minute": 5, "web.proxies": 1})
    assert (
        site.post("/subscribe", data={"name": "x" * 70_000}).status_code
        == site.get("/?a=" + "x" * 9000).status_code
        == 413
    )
    flood = [site.get("/link", headers={"X-Forwarded-For": "127.0.0.7"}) for _ in range(11)]
    assert any(reply.status_code == 429 and "Retry-After" in reply.headers for reply in flood)
    assert site.get("/link", headers={"X-Forwarded-For": "127.0.0.8"}).ok


def test_behind_a_proxy_links_and_cookies_follow_base_url(open_site):
    site = open_site({"base_url": "https://advisor.example.org/office"})
    for path in ("/link", "/office/link"):
        page = site.stranger().get(path, headers={"Host": "evil.example"})
        assert 'href="/office/static/style.css"' in page.text and "evil" not in page.text
        assert all(flag in page.headers["Set-Cookie"] for flag in ("Secure", "HttpOnly", "SameSite=Lax"))


def test_metrics_need_their_token(advisor, open_site):
    site = open_site({"web.metrics_token": "sesame"})
    advisor.add()
    advisor.run()
    assert (
        site.get("/metrics").status_code
        == site.get("/metrics", headers={"Authorization": "Bearer sesamé"}).status_code
        == 401
    )
    lines = site.get("/metrics", headers={"Authorization": "Bearer sesame"}).text.splitlines()
    assert {'advisor_deliveries{status="sent"} 1', 'advisor_source_up{source="rki"} 1', "advisor_problems 0"} <= set(
        lines
    )


@pytest.mark.parametrize("form", ["127.0.0.9:{}", "[2001:db8::1]:{}", "[::ffff:127.0.0.9]:{}", "2001:db8::1:{}", "x{}"])
def test_a_port_after_the_forwarded_address_makes_no_new_client(open_site, form):
    site = open_site({"web.proxies": 1})
    codes = [
        site.submit("/link", headers={"X-Forwarded-For": form.format(50_000 + at)}, email="a@example.org").status_code
        for at in range(11)
    ]
    assert codes == [200] * 10 + [429]
    assert site.submit("/link", headers={"X-Forwarded-For": "127.0.0.10:1"}, email="a@example.org").ok
