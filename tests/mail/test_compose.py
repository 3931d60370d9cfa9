import re

import pytest

from advisor import Profile
from advisor.words.kinds import wording_of
from tests import catalogue
from tests.invented import FRIDAY, SCENARIO_A
from tests.mail.advised import FEBRUARY, advised, bytes_of, mail_of, measured
from tests.mail.reading import visible
from tests.servers import parse, text_of

SCENARIO = {"employees": 100, "test_interval": 7, "home_productivity": 0.6, "beta": "delta"}
# The incidence, what differs from the paper's scenario, the number in the mail, and what limits it.
CASES = {
    "surge": (3000, {}, 31, "risk_ceiling"),
    "ordinary": (500, {}, 65, "background"),
    "low": (50, {}, 88, "risk_floor"),
    "quiet": (5, {}, 100, "nothing"),
    "none at all": (0, {}, 100, "nothing"),
    "over budget": (500, {"min_occupancy": 0.8}, 80, "over_budget"),
    "own limit": (500, {"max_occupancy": 0.4}, 40, "max_occupancy"),
    "home is better": (500, {"home_productivity": 1.1}, 65, "productivity"),
    "alone": (500, {"employees": 1}, 1, "nothing"),
    "large": (1500, {"employees": 5000}, 1259, "risk_ceiling"),
    "no budget": (500, {"risk_floor": 0, "risk_ceiling": 0, "min_occupancy": 0.1}, 10, "over_budget"),
}


def week_at(incidence, **fields):
    return advised(Profile(**SCENARIO | fields), measured(incidence), first=FEBRUARY)[0]


def mail_for(advisor, smtp, incidence, flags="", name="Acme"):
    advisor.figures(incidence=incidence, count=90)
    advisor.add(name, flags)
    advisor.run()
    return smtp.messages[-1]


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize("case", CASES)
def test_both_parts_have_the_numbers_and_the_mail_is_small_and_self_contained(case, language):
    incidence, fields, told, limit = CASES[case]
    advice = week_at(incidence, **fields)
    raw, week = bytes_of(advice, language), advice.as_dict()
    mail, assumed = parse(raw), (told, week["employees"], week["background_present"], incidence)
    present, staff, background, cases = (f"{n:,}".replace(",", "," if language == "en" else ".") for n in assumed)
    assert week["limited_by"] == limit
    assert f" {present} {'of' if language == 'en' else 'von'} {staff} " in mail["Subject"]
    for part in (text_of(mail), visible(mail)):
        assert re.search(rf"\b{present}\s+(of|von) {staff} ", part)
        names_the_background = bool(re.search(rf"(With up to|Mit bis zu) {background} ", part))
        assert names_the_background == (case in ("surge", "ordinary", "low", "large"))
        assert re.search(rf"\b{cases}\s+(new|neue) ", part)
        assert ("on site" in part) == (language == "en")

    page = text_of(mail, "html")
    pictures = {
        part["Content-ID"][1:-1]: part.get_content() for part in mail.walk() if part.get_content_maintype() == "image"
    }
    assert re.findall(r'<img src="cid:([^"]+)"[^>]* alt="[^"]{20,}"', page) == list(pictures)
    assert len(pictures) == (0 if limit == "nothing" else 2)
    assert all(picture.startswith(b"\x89PNG") for picture in pictures.values()) and "http" not in page
    assert len(page.encode()) < 60_000 and len(raw) < 150_000
    assert not any(part.defects for part in mail.walk()) and max(map(len, raw.splitlines())) <= 998


@pytest.mark.parametrize(
    ("incidence", "said"), [(500, "is 39%."), (50, "is 5%."), (5, "is below 1%."), (6000, "(ρ is close to 1).")]
)
def test_rho_is_told_as_a_chance(incidence, said):
    mail = mail_of(week_at(incidence))
    assert said in text_of(mail) and said in visible(mail)


def test_each_limit_has_its_own_reason():
    whys = {}
    for incidence, fields, _, limit in CASES.values():
        whys.setdefault(limit, wording_of(week_at(incidence, **fields), "en").why)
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
def test_the_papers_mail_names_the_pareto_front_and_rho_once(language):
    mail = mail_of(week_at(500), language)
    assert [(part.count("Pareto"), part.count("ρ")) for part in (text_of(mail), visible(mail))] == [(1, 1)] * 2


@pytest.mark.parametrize(
    ("before", "now", "said"), [(200, 600, True), (600, 400, True), (500, 520, False), (50, 500, False)]
)
def test_a_number_that_stays_while_the_incidence_moves_is_explained(before, now, said):
    mails = map(mail_of, advised(Profile(**SCENARIO), measured(before), measured(now, before)))
    first, second = (["rise and fall together" in part for part in (text_of(mail), visible(mail))] for mail in mails)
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


@pytest.mark.parametrize(
    ("url", "one_click"), [("http://intranet.example.org", False), ("http://127.0.0.1:8000", True)]
)
def test_one_click_is_offered_only_over_https_or_on_loopback(advisor, smtp, url, one_click):
    advisor.set({"base_url": url})
    mail = mail_for(advisor, smtp, 500)
    assert mail["List-Unsubscribe"].startswith(f"<{url}/") and ("List-Unsubscribe-Post" in mail) == one_click


def test_an_operators_template_is_used_and_a_broken_one_only_delays_the_mail(advisor, smtp):
    (advisor.folder / "own/mail").mkdir(parents=True)
    advisor.set({"templates": "own"})
    advisor.write("own/mail/advice.subject.txt", "{{ nonsense }}")
    advisor.figures()
    advisor.add()
    assert "advice.subject.txt line 1: 'nonsense' is undefined" in advisor.run(status=1, crash=True).stderr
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
