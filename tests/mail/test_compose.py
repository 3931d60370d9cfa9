import re

import pytest

from tests import catalogue
from tests.invented import FRIDAY, SCENARIO_A
from tests.mail.reading import visible
from tests.servers import text_of

CASES = {
    "surge": (3000, ""),
    "ordinary": (500, ""),
    "low": (50, ""),
    "quiet": (5, ""),
    "none at all": (0, ""),
    "over budget": (500, "--min-occupancy 0.8"),
    "own limit": (500, "--max-occupancy 0.4"),
    "home is better": (500, "--home-productivity 1.1"),
    "alone": (500, "--employees 1"),
    "large": (1500, "--employees 5000"),
    "no budget": (500, "--risk-floor 0 --risk-ceiling 0 --min-occupancy 0.1"),
}


def mail_for(advisor, smtp, incidence, flags="", name="Acme"):
    advisor.figures(incidence=incidence, count=90)
    advisor.add(name, flags)
    advisor.run()
    return smtp.messages[-1]


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize("case", CASES)
def test_both_parts_have_the_stored_numbers_and_the_mail_is_small_and_self_contained(advisor, smtp, case, language):
    mail = mail_for(advisor, smtp, CASES[case][0], f"{CASES[case][1]} --language {language}")
    (week,) = advisor.history()
    week["told"] = week["allowed_present" if week["limited_by"] == "productivity" else "recommended_present"]
    present, staff, background, incidence = (
        f"{week[key]:,.0f}".replace(",", "," if language == "en" else ".")
        for key in ("told", "employees", "background_present", "incidence")
    )
    assert f" {present} {'of' if language == 'en' else 'von'} {staff} " in mail["Subject"]
    for part in (text_of(mail), visible(mail)):
        assert re.search(rf"\b{present}\s+(of|von) {staff} ", part)
        explains = week["limited_by"] in ("background", "risk_floor", "risk_ceiling")
        assert bool(re.search(rf"(With up to|Mit bis zu) {background} ", part)) == explains
        assert re.search(rf"\b{incidence}\s+(new|neue) ", part)
        assert not 0.01 <= week["rho"] <= 0.995 or re.search(rf" {100 * week['rho']:.0f}\s?%\.", part)
        assert ("on site" in part) == (language == "en")

    page = text_of(mail, "html")
    pictures = {
        part["Content-ID"][1:-1]: part.get_content() for part in mail.walk() if part.get_content_maintype() == "image"
    }
    assert re.findall(r'<img src="cid:([^"]+)"[^>]* alt="[^"]{20,}"', page) == list(pictures)
    assert len(pictures) == (0 if week["limited_by"] == "nothing" else 2)
    assert all(picture.startswith(b"\x89PNG") for picture in pictures.values()) and "http" not in page
    assert len(page.encode()) < 60_000 and len(smtp.raw[0][1]) < 150_000
    assert not any(part.defects for part in mail.walk()) and max(map(len, smtp.raw[0][1].splitlines())) <= 998


def test_each_limit_has_a_why_of_its_own(advisor):
    whys = {}
    for incidence, flags in CASES.values():
        shown = advisor(f"plan {SCENARIO_A} {flags} --incidence {incidence}").stdout
        why, limit = re.search(r"(.*) \(limited by: (\w+)\)", shown).groups()
        whys.setdefault(limit, why)
    assert len(whys) == len(set(whys.values())) == 7 and "is 55% above your limit" in whys["over_budget"]


def test_the_top_has_the_change_and_trend_and_the_rest_has_the_levers(advisor, smtp):
    advisor.figures(last="2022-02-10", incidence=lambda _, day: 500 if day.day == 10 else 50)
    advisor.add()
    advisor.run()
    advisor.run("2022-02-11T09:00")
    parts = [
        "three or four days a week",
        "23 fewer than last week (88)",
        "it was 50",
        "Dresden, 10 Feb 2022, provisional",
        "Robert Koch-Institut",
        "Tests twice a week",
        "Masks for 80%",
        "below about 99,",
        "above about 1,000",
        "a model’s estimate",
        "undercount",
    ]
    for part in (text_of(smtp.messages[1]), visible(smtp.messages[1])):
        places = [part.index(piece) for piece in parts]
        assert places == sorted(places)


@pytest.mark.parametrize(("flags", "said"), [("", False), ("--test-interval 14 --beta omicron --contacts high", True)])
def test_the_other_method_is_named_where_it_differs_by_a_tenth(advisor, smtp, flags, said):
    mail = mail_for(advisor, smtp, 500, flags)
    other = advisor.json(f"plan {SCENARIO_A} {flags} --incidence 500 --method refined")["recommended_present"]
    assert (f"would advise {other} instead" in advisor(f"plan {SCENARIO_A} {flags} --incidence 500").stdout) == said
    assert [f"would advise {other} instead" in part for part in (text_of(mail), visible(mail))] == [said] * 2


@pytest.mark.parametrize("language", ["en", "de"])
def test_the_papers_mail_names_the_pareto_front_and_rho_once(advisor, smtp, language):
    mail = mail_for(advisor, smtp, 500, f"--language {language}")
    assert [(part.count("Pareto"), part.count("ρ")) for part in (text_of(mail), visible(mail))] == [(1, 1)] * 2


@pytest.mark.parametrize(
    ("before", "now", "said"), [(200, 600, True), (600, 400, True), (500, 520, False), (50, 500, False)]
)
def test_a_number_that_stays_while_the_incidence_moves_is_explained(advisor, smtp, before, now, said):
    advisor.figures(last="2022-02-10", incidence=lambda _, day: now if day.day == 10 else before)
    advisor.add()
    advisor.run()
    advisor.run("2022-02-11T09:00")
    first, second = (
        ["rise and fall together" in part for part in (text_of(mail), visible(mail))] for mail in smtp.messages
    )
    assert (first, second) == ([False] * 2, [said] * 2)


@pytest.mark.parametrize(
    "name", ['<b>Müller & "Söhne"</b> 🏢', "{{ 7*7 }} {% x %} %(a)s [red]", "=?utf-8?q?x=0ABcc:_y?=", "Ä" * 120, "-. x"]
)
def test_a_name_stays_text_in_every_part_and_header(advisor, smtp, name):
    mail = mail_for(advisor, smtp, 500, name=name)
    assert mail["Subject"].endswith(f"({name})") and text_of(mail).startswith(name) and name in visible(mail)
    assert "<b>Müller" not in text_of(mail, "html") and mail["Bcc"] is None
    assert name in advisor("org list").stdout


def test_headers_mark_it_as_automatic_and_let_it_be_left_in_one_click(advisor, smtp):
    mail = mail_for(advisor, smtp, 500)
    assert (
        mail["Auto-Submitted"] == "auto-generated" and mail["Date"].datetime.isoformat() == "2022-02-04T08:00:00+00:00"
    )
    assert mail["List-Unsubscribe"].startswith("<mailto:advisor@example.org") and mail["List-Unsubscribe-Post"] is None
    advisor.set({"base_url": "https://advisor.example.org/a/long/path/", "mail.sender": "Büro Süd <a@example.org>"})
    advisor("resend Acme")
    assert re.search(
        rb"\nList-Unsubscribe: <https://advisor.example.org/a/long/path/unsubscribe/[\w.-]+>\r\n", smtp.raw[1][1]
    )
    assert smtp.messages[1]["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    assert smtp.messages[1]["From"] == "Büro Süd <a@example.org>"


def test_an_operators_template_is_used_and_a_broken_one_only_delays_the_mail(advisor, smtp):
    (advisor.folder / "own/mail").mkdir(parents=True)
    advisor.set({"templates": "own"})
    advisor.write("own/mail/advice.subject.txt", "{{ nonsense }}")
    advisor.figures()
    advisor.add()
    assert "advice.subject.txt line 1: 'nonsense' is undefined" in advisor.run(status=1).stderr
    advisor.write("own/mail/advice.subject.txt", "Ours: {{ plan.recommended_present }}")
    advisor.run("2022-02-04T09:05")
    assert [mail["Subject"] for mail in smtp.messages] == ["Ours: 65"]


@pytest.mark.parametrize("language", ["en", "de"])
def test_on_a_phone_the_answer_and_the_incidence_fit_the_first_screen(advisor, browser, language):
    advisor.figures(incidence=1500)
    advisor.add("A" * 60, f"--employees 5000 --language {language}")
    advisor(f"preview {'A' * 60} --now {FRIDAY} -o mail.html")
    page = browser.new_page(viewport={"width": 360, "height": 640}, color_scheme="dark")
    page.goto((advisor.folder / "mail.html").as_uri())
    box = page.locator(".box").last.bounding_box()
    assert box["y"] + box["height"] < 640 and page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(20, 24, 29)"


def test_every_text_has_a_german_translation_with_the_same_placeholders():
    german = catalogue.german()
    assert sorted(german) == sorted(catalogue.needed())
    for english, translated in german.items():
        assert translated and sorted(re.findall(r"%\(\w+\)s|\{\d\}", english)) == sorted(
            re.findall(r"%\(\w+\)s|\{\d\}", translated)
        )
