import re

import pytest

from tests.invented import ADVENT, FRIDAY
from tests.mail.reading import standalone, visible
from tests.released import override
from tests.servers import parse, text_of


def mail_for(advisor, smtp, flags="", ill=9000):
    advisor.everyday(ill)
    advisor(f"org add Acme --email a@example.org --employees 100 {flags}")
    advisor.run(ADVENT)
    return smtp.messages[-1]


def in_order(text, parts):
    places = [" ".join(text.split()).index(part) for part in parts]
    return places == sorted(places)


def test_the_limit_mail_has_number_level_illness_trade_off_and_measures(advisor, smtp):
    mail = mail_for(advisor, smtp, "--region Dresden")
    (week,) = advisor.history()
    saved = week["sick_days_with_everybody"] - week["sick_days"]
    parts = [
        f"p to {week['recommended_present']} of 100",
        "Respiratory illness: very high, steady.",
        "estimate for Germany: about 9 in 100 adults fall ill that week (likely 7 to 11)",
        "80% colds and the like, 20% influenza",
        "Confirmed influenza in Saxony: 45",
        f"saves about {saved:.1f} sick days a week",
        f"costs about {(100 - week['recommended_present']) / 4:.2g} working",
        "At best, other measures save more",
        *("Masks for 80%", "Good air", "A quarter fewer", "50% of staff vaccinated", "Tests once a week"),
        "These are best cases",
    ]
    assert in_order(text_of(mail), parts) and in_order(visible(mail), parts)
    assert len([part for part in mail.walk() if part.get_content_maintype() == "image"]) == 1
    assert not re.search("background|undercount|would advise|would let|policy|assumes", text_of(mail))
    assert "<div" not in text_of(mail, "html").replace('<div style="display:none', "")


def test_the_german_mail_has_no_english(advisor, smtp):
    mail = mail_for(advisor, smtp, "--language de --region Dresden")
    assert "Atemwegsinfekte: sehr hoch" in visible(mail)
    assert not re.search(r"\b(the|and|site|days?|your|of)\b", text_of(mail) + visible(mail), re.IGNORECASE)


def test_a_site_that_can_spare_nobody_is_told_so_calmly(advisor, smtp):
    mail = mail_for(advisor, smtp, "--min-occupancy 100% --contacts 25")
    assert advisor.history()[0]["limited_by"] == "over_budget"
    assert "all 100 of 100 on site, as usual" in mail["Subject"]
    assert "nobody is sent home" in visible(mail)
    assert not re.search('Only|class="warn"', text_of(mail, "html"))


def test_the_limit_mail_says_once_how_to_switch_to_steps(advisor, smtp):
    mail_for(advisor, smtp)
    advisor.run("2024-12-20T09:00")
    for read in (text_of, visible):
        assert [read(mail).count("office, hybrid or onsite") for mail in smtp.messages] == [1, 0]


@pytest.mark.parametrize(("preset", "title"), [("everyday", "AT THEIR BEST"), ("paper", "WHAT WOULD LOWER YOUR RISK")])
def test_a_site_over_its_limit_is_offered_what_lowers_its_risk(advisor, smtp, preset, title):
    text = text_of(mail_for(advisor, smtp, f"--preset {preset} --source respiratory --min-occupancy 90% --contacts 14"))
    assert advisor.history()[0]["limited_by"] == "over_budget"
    assert in_order(text, ["only the minimum", title, "- Masks"]) and "- Good air" in text


def test_where_productivity_limits_it_leads_with_what_is_allowed(advisor, smtp):
    advisor.figures(incidence=0)
    advisor.add(flags="--home-productivity 100%")
    advisor.run()
    (week,) = advisor.history()
    assert (week["recommended_present"], week["allowed_present"]) == (0, 100)
    assert "all 100 of 100" in smtp.messages[0]["Subject"]
    assert "The most work gets done with 0 on site" in text_of(smtp.messages[0])
    advisor.run("2022-02-11T09:00")
    assert "The same as last week" in text_of(smtp.messages[1])


def test_a_quiet_week_names_one_number_of_people(advisor, smtp):
    advisor.figures(incidence=2)
    advisor.add(flags="--employees 1200 --contacts 15 --beta omicron --test-interval 14")
    advisor.run()
    (week,) = advisor.history()
    assert week["other_method"] or week["background_present"] < 1200
    for part in (text_of(smtp.messages[0]), visible(smtp.messages[0])):
        assert "1,200" in part and not re.search(r"would advise|[Uu]p to", part)


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize("case", ["quiet", "quiet on paper", "winter"])
def test_on_a_phone_a_full_house_takes_one_screen_and_a_winters_number_and_chart_are_on_the_first(
    advisor, smtp, browser, language, case
):
    advisor.set({"base_url": "https://advisor.example.org"})
    name, flags = "Stadtwerke Neubrandenburg, Verwaltung Nord", f"--employees 1200 --language {language} --region"
    if case == "quiet on paper":
        advisor.figures(incidence=2, last="2022-02-10")
        advisor.add(name, f"{flags} Dresden --contacts 12")
    else:
        advisor.everyday(3000 if case == "quiet" else 9000, last="2024-12-15")
        advisor(f"org add --email a@example.org {flags} Dresden", name)
    for now in (FRIDAY, "2022-02-11T09:00") if case == "quiet on paper" else (ADVENT, "2024-12-20T09:00"):
        advisor.run(now)
    page = browser.new_page(viewport={"width": 360, "height": 640})
    page.set_content(standalone(parse(smtp.raw[-1][1])))
    last = page.locator("img").first if case == "winter" else page.get_by_role("link").last
    assert last.bounding_box()["y"] + last.bounding_box()["height"] <= 640
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize("pattern", ["mail/*", "mail/sentences.txt", "mail/advice.html"])
def test_templates_copied_from_the_release_tell_no_falsehood_about_it(advisor, smtp, pattern):
    override(advisor, pattern)
    mail = mail_for(advisor, smtp)
    for part in (text_of(mail), visible(mail)):
        assert f"{advisor.history()[0]['recommended_present']} " in part and "limit of 2 sick days" in part
        assert "new cases per" not in part and "very high" in part
