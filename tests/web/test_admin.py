import html
import re

import pytest

from advisor.web.app import create_app
from tests.fetchers.own.test_ordinary_tables import workbook
from tests.web.visitor import PASSWORD, Site, send


@pytest.fixture
def admin(advisor, site):
    advisor("admin password", input=f"{PASSWORD}\n")
    site.log_in()
    return site


def test_every_admin_route_refuses_a_stranger(advisor, site):
    advisor.add("Secret Works")
    uid = advisor.stored()["organizations"][0].uid
    with advisor.service() as service:
        rules = [rule for rule in create_app(service).url_map.iter_rules() if rule.rule.startswith("/admin")]
    routes = [
        (re.sub(r"<any\((\w+).*>", r"\1", rule.rule).replace("<uid>", uid), method)
        for rule in rules
        for method in rule.methods & {"GET", "POST"}
    ]
    assert len(routes) >= 16

    def visit(path, method):
        return site.get(path) if method == "GET" else site.submit(path, "/link", name="X", paused="yes")

    assert {visit(*route).status_code for route in routes} == {403}
    advisor("admin password", input=f"{PASSWORD}\n")
    before = advisor.json("org list")
    for route in routes:
        answer = visit(*route)
        assert (answer.status_code == 403 or "/admin/login" in answer.url) and "Secret" not in answer.text
    assert advisor.json("org list") == before and PASSWORD not in str(advisor.stored())


def test_logins_are_limited_and_a_new_password_ends_sessions(advisor, admin):
    assert admin.get("/admin").url.endswith("/admin")
    advisor("admin password", input="short\n", status=2)
    advisor("admin password", input=f"{PASSWORD}\n")
    assert admin.get("/admin").url.endswith("/login")
    assert [admin.submit("/admin/login", password="guess").status_code for _ in range(6)] == [403] * 5 + [429]
    assert admin.log_in().status_code == 429


def test_a_session_from_one_worker_holds_at_another(advisor, admin):
    other = Site(advisor.serve())
    other.cookies = admin.cookies
    assert other.get("/admin").url.endswith("/admin")


@pytest.mark.usefixtures("each_database")
def test_the_admin_searches_adds_previews_resends_and_removes(advisor, smtp, admin):
    advisor.add_many(60)
    assert "60 found, page 2 of 2" in admin.get("/admin?page=2").text and "0 found" in admin.get("/admin?q=%25").text
    assert admin.post("/admin/new", data={"name": "No token"}).status_code == 400
    url = admin.submit(
        "/admin/new", name="<i>New</i>", email="n@example.org", region="Meißen", employees="9"
    ).url.partition("?")[0]
    assert "already taken" in admin.submit(url, name="org 1").text
    found = admin.get("/admin?q=N@example").text
    assert "1 found" in found and "&lt;i&gt;New" in found and "<i>" not in found

    preview = admin.get(f"{url}/preview")
    assert "of 9 people" in preview.text and "sandbox" in preview.headers["Content-Security-Policy"]
    advisor.run()
    admin.submit(f"{url}/resend", url)
    advisor.run()
    assert smtp.recipients.count("n@example.org") == 2 and "62 sent" in admin.get("/admin").text
    admin.submit(f"{url}/delete")
    assert len(advisor.json("org list")) == 60


def test_an_uploaded_workbook_with_too_many_cells_is_refused_by_its_limit(admin):
    content = workbook([["name"]], sheet1=(b"</sheetData>", b"<row>" + b"<c/>" * 400_000 + b"</row></sheetData>"))
    page = admin.submit("/admin/import", files={"file": ("a.xlsx", content)})
    assert page.status_code == 400 and re.search("limit of 300,?000 cells in a row", page.text)


def test_the_admin_imports_and_exports(advisor, admin):
    def upload(content, **fields):
        return admin.submit("/admin/import", files={"file": ("a.csv", content)}, **fields)

    text = "Name;E-Mail;Region;Beschäftigte\nA;a@example.org;Kiel;5\nB;b@example.org;Kiel;0\n".encode("cp1252")
    assert "<td>3</td><td>Beschäftigte</td>" in upload(text).text
    assert "+ A" in upload(text, dry_run="on", skip_invalid="on").text and advisor.json("org list") == []
    assert upload(b"<html>").status_code == 400 and upload(text, skip_invalid="on").ok
    for kind in ("csv", "xlsx"):
        assert "0 new, 0 changed, 1 unchanged" in upload(admin.get(f"/admin/export.{kind}").content).text


def test_a_german_page_quotes_the_mail_servers_own_words(advisor, smtp, admin):
    async def refuse(*_):
        return "451 4.3.0 Busy. Check again later"

    smtp.hooks["data"] = refuse
    advisor.add()
    advisor.run(status=1)
    page = admin.get("/admin?lang=de").text
    own = admin.get(re.search(r'href="(/admin/org/[^"]+)"', page)[1]).text
    assert all('<q lang="en">451 4.3.0 Busy. Check again later</q>' in shown for shown in (page, own))


def test_a_logout_ends_the_old_cookie_and_a_login_leads_back(pages, acme):
    form, thief = pages.get(acme["admin"]), pages.stranger()
    thief.cookies.update(pages.cookies)
    pages.submit("/admin/logout", form_at="/admin/")
    assert "/admin/login" in thief.get("/admin/export.csv").url
    refused = send(pages, form, employees="40")
    assert refused.status_code == 403 and "login has expired" in refused.text
    login = html.unescape(re.search(r'action="(/admin/login[^"]+)"', refused.text)[1])
    assert pages.submit(login, password=PASSWORD).url.endswith(acme["admin"])
    assert pages.submit("/admin/login?next=//elsewhere.invalid/", password=PASSWORD).url.endswith("/admin/")


def test_a_form_that_is_saved_after_the_login_has_expired_keeps_its_entries(advisor, pages, acme):
    form = pages.get(acme["admin"])
    pages.cookies.clear()
    page = send(pages, form, employees="44", name='A "b" <c>')
    login = html.unescape(re.search('<form method="post" action="([^"]+)"', page.text)[1])
    for password in ("wrong", PASSWORD):
        hidden = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page.text)
        page = pages.post(login, data=[*((name, html.unescape(text)) for name, text in hidden), ("password", password)])
    assert "not saved yet" in page.text and advisor.json("org list")[0]["employees"] == 30
    assert "Saved" in send(pages, page).text
    (site,) = advisor.json("org list")
    assert (site["name"], site["employees"], site["steps"]) == ('A "b" <c>', 44, ["hands", "home_day"])
