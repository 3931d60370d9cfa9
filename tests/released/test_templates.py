"""Templates that an operator copied from a release keep rendering, all together or one by one."""

import re
from itertools import product

import pytest

from tests.invented import FRIDAY, district_file
from tests.released import RELEASES, override, recorded, write_database
from tests.servers import text_of
from tests.web.visitor import PASSWORD, links

MAILS = recorded("0001-mails")  # by incidence and flags
CORRECTED = recorded("corrected-sentences")  # lines of the recorded mails that were misleading, and what they say now


def corrected(mail):
    return "\n".join(CORRECTED.get(line, line) for line in mail.split("\n"))


@pytest.mark.parametrize("case", MAILS)
def test_all_released_templates_together_give_the_released_mail(advisor, case):
    incidence, _, flags = case.partition(" ")
    override(advisor, "mail/*")
    advisor.figures(incidence=int(incidence), count=90)
    advisor.add(flags=flags)
    advisor(f"preview Acme --now {FRIDAY} -o mail.txt")
    assert (advisor.folder / "mail.txt").read_text(encoding="utf-8") == MAILS[case]


def figures_in(text):
    return set(re.findall(r"\d+(?:[.,]\d+)?", text))


def test_a_stored_week_gives_the_mail_that_it_gave(advisor):
    write_database(advisor.folder / "advisor.db", "0002")
    override(advisor, "*", "0002")
    for name, then in recorded("0002-mails").items():
        advisor(f"preview {name} --now 2024-12-20T10:00 -o mail.txt")
        now = (advisor.folder / "mail.txt").read_text(encoding="utf-8")
        if advisor.json(f"org show {name}")["method"] != "endemic":
            assert now == corrected(then)
        else:  # its words have changed, and it leaves the assumptions to the page
            assert figures_in(now) <= figures_in(then)
            assert figures_in(now.splitlines()[1]) == figures_in(then.splitlines()[1])


@pytest.mark.parametrize("release", RELEASES[2:])
def test_a_releases_templates_give_its_mails_word_for_word_except_for_corrections(advisor, release):
    write_database(advisor.folder / "advisor.db", release)
    override(advisor, "*", release)
    for name, then in recorded(f"{release}-mails").items():
        advisor(f"preview {name} --now 2024-12-20T10:00 -o mail.txt")
        assert (advisor.folder / "mail.txt").read_text(encoding="utf-8") == corrected(then)


@pytest.mark.parametrize("release", RELEASES[2:])
@pytest.mark.parametrize("pattern", ["notice/*", "sentences/*", "mail/steps.html", "mail/advice.html"])
def test_a_releases_templates_give_the_steps_in_mail_and_notice(advisor, release, pattern):
    write_database(advisor.folder / "advisor.db", release)
    override(advisor, pattern, release)
    advisor("preview Office --now 2024-12-20T10:00 -o mail.html")
    assert "Put out hand rub" in (advisor.folder / "mail.html").read_text(encoding="utf-8")
    assert "Clean your hands often" in advisor("notice Office --now 2024-12-20T10:00").stdout


@pytest.mark.parametrize(
    ("release", "pattern"),
    [
        *product(RELEASES, ["mail/*", "advice.html", "advice.txt", "advice.subject.txt", "layout.html"]),
        ("0001", "sentences.txt"),
        ("0002", "sentences/*"),
        ("0003", "sentences/*"),
        ("0004", "sentences/*"),
        ("0005", "sentences/*"),
    ],
)
def test_each_released_template_alone_renders_every_german_mail_with_pictures(advisor, smtp, release, pattern):
    override(advisor, pattern, release)
    advisor.write("rki.csv", district_file(incidence=lambda key, _: 1500 if key == "14612" else 5))
    for at, flags in enumerate(["", "--region Meißen", "--min-occupancy 0.9", "--region Kiel"]):
        advisor.add(f"Org {at}", f"{flags} --language de")
    advisor.run(status=1)  # for Kiel, which has no figure
    assert [re.search(r"\d+ von 100|keine", mail["Subject"])[0] for mail in smtp.messages] == [
        "52 von 100",
        "100 von 100",
        "90 von 100",
        "keine",
    ]
    for mail in smtp.messages:
        page = text_of(mail, "html")
        attached = [part["Content-ID"][1:-1] for part in mail.walk() if part.get_content_maintype() == "image"]
        assert re.findall(r'src="cid:([^"]+)"', page) == attached
        assert not re.search(r"\b(the|site|your)\b", text_of(mail) + re.sub("<[^>]+>", " ", page), re.IGNORECASE)


def test_a_reworded_sentence_is_used(advisor):
    override(advisor, "mail/sentences.txt")
    file = advisor.folder / "own/mail/sentences.txt"
    file.write_text(file.read_text("utf-8").replace("For each person, that is", "Per head:"), "utf-8")
    advisor.figures()
    advisor.add()
    advisor(f"preview Acme --now {FRIDAY} -o mail.html")
    assert "Per head: three or four days a week" in (advisor.folder / "mail.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("pattern", ["*", "web/parts.html", "web/base.html", "web/[c-os-z]*.html", "web/admin/*"])
def test_the_pages_render_with_released_templates(advisor, smtp, open_site, release, pattern):
    override(advisor, pattern, release)
    site = open_site()
    advisor.add()
    advisor.run()
    advisor("admin password", input=PASSWORD)
    mailed = links(smtp.messages[0])
    own = re.search(r'href="(/admin/org/[^"]+)"', site.log_in().text)[1]
    for path in ("/", "/subscribe", "/link", "/admin/new", "/admin/import", own, f"{own}/delete", *mailed.values()):
        assert site.get(path).status_code == 200, path
    for path in (mailed["manage"], "/?employees=100&test_interval=7&home_productivity=0.6&beta=delta&region=Dresden"):
        assert "Up to 65" in site.get(path).text
    assert [site.get(f"{mailed['manage']}/{page}").status_code for page in ("edit", "delete", "none")] == [
        200,
        200,
        404,
    ]
