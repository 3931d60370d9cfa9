"""The notice and the rota in every language, and a language that an operator adds as a file."""

import io
import re
from datetime import date

import openpyxl
import pytest
from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from advisor.words import catalogues
from advisor.words.language import language, main_language
from fetchers.places import all_places
from tests import catalogue
from tests.invented import sundays
from tests.servers import text_of
from tests.web.visitor import links, visible

ADVENT = "2024-12-13T09:00"
STAFF = catalogue.read(catalogue.LOCALE / "staff.pot")
OTHERS = sorted(path.stem for path in catalogue.LOCALE.glob("*.po"))
SAME_IN_SOME = {"Name"}
ENGLISH = re.compile(r"\b(the|you|your|with|week of|days?|home|please|usual|than)\b", re.IGNORECASE)


def placeholders(text):
    return set(re.findall(r"%\(\w+\)s", text))


def test_the_templates_for_translators_are_current(tmp_path):
    for part, extracted in catalogue.extracted(tmp_path).items():
        shipped = catalogue.read(catalogue.LOCALE / f"{part}.pot").values()
        assert {message.id for message in shipped} == {message.id for message in extracted if message.id}
    assert len(STAFF) < 100


def test_each_covered_country_has_its_main_language():
    wanted = {main_language(key) for key in all_places() if "-" not in key} - {"mt"} | {"it", "pt", "tr", "uk"}
    catalogues.use_folder("")
    assert wanted <= set(catalogues.offered("staff")) and catalogues.offered("messages") == ["en", "de"]


@pytest.mark.parametrize("code", OTHERS)
def test_every_message_is_translated_for_every_count_with_its_placeholders(code):
    speech = language(code)
    assert "model-translated" in (catalogue.LOCALE / f"{code}.po").read_text("utf-8")[:200].lower()
    for text, message in STAFF.items():
        for count in (1, 2, 3, 5, 22):
            english = message.id[count != 1] if message.pluralizable else text
            own = speech.ngettext(*message.id, count) if message.pluralizable else speech.gettext(text)
            assert own != english or text in SAME_IN_SOME, text
            assert placeholders(own) >= placeholders(english) and not ENGLISH.search(re.sub(r"%\(\w+\)s", "", own)), own
            assert own % {name[2:-2]: count for name in placeholders(english) | {"%(count)s"}}


@pytest.mark.parametrize(
    ("code", "days"),
    [
        ("sl", ["1 dan", "2 dneva", "3 dneve", "5 dni", "22 dni"]),
        ("uk", ["1 день", "2 дні", "3 дні", "5 днів", "22 дні"]),
    ],
)
def test_plurals_follow_the_language(code, days):
    (message,) = (message for message in STAFF.values() if message.pluralizable)
    for count, words in zip((1, 2, 3, 5, 22), days, strict=True):
        assert f" {words} " in language(code).ngettext(*message.id, count) % {"count": count}


@pytest.fixture
def plant(advisor, smtp, winter):
    advisor("org add Plant --preset hybrid --employees 20 --email boss@example.org --language Polish")
    advisor.run(ADVENT)
    return links(smtp.messages[0])


@pytest.mark.usefixtures("plant")
def test_an_organizations_language_gives_its_notice_and_rota_and_its_mail_is_english(advisor, smtp):
    assert "take 3 steps" in smtp.messages[0]["Subject"] and "Tydzień" not in text_of(smtp.messages[0])
    assert "Tydzień od 16 gru" in advisor(f"notice Plant --now {ADVENT}").stdout
    assert "poniedziałek" in advisor(f"rota Plant --now {ADVENT}").stdout
    for code in OTHERS:
        said = advisor(f"notice Plant --now {ADVENT} --language {code}").stdout
        assert not ENGLISH.search(said + advisor(f"rota Plant --now {ADVENT} --language {code}").stdout), code
    assert "must be one of en, de, bg" in advisor("notice Plant --language xx", status=2).stderr
    assert "must be one of en, de," in advisor("overview --language pl", status=2).stderr


@pytest.mark.parametrize(
    ("browser_language", "query", "code"),
    [
        ("", "", "pl"),
        ("ja", "", "pl"),
        ("ja,fr-CA;q=0.8,en;q=0.5", "", "fr"),
        ("no", "", "nb"),
        ("fr", "?lang=el", "el"),
    ],
)
def test_the_notice_follows_the_menu_then_the_browser_then_the_site(winter, plant, browser_language, query, code):
    page = winter.get(plant["notice"] + query, headers={"Accept-Language": browser_language}).text
    assert f'<html lang="{code}">' in page and "Ελληνικά" in page and not ENGLISH.search(visible(page))


def test_a_rota_has_no_holiday_name_in_another_language(advisor, winter):
    advisor("org add Plant --preset hybrid --employees 20 --email boss@example.org --language pl")
    advisor.run("2024-12-20T09:00")
    advisor("rota Plant --now 2024-12-20T10:00 -o rota.xlsx")
    header, first, *_ = openpyxl.load_workbook(advisor.folder / "rota.xlsx").active.values
    assert header[5] == "środa\n25 gru" and first[5] == "święto"


def test_a_rotas_columns_are_wide_enough_for_each_language(advisor, winter):
    advisor("org add Plant --preset onsite --employees 20 --usual-days 4 --email boss@example.org")
    advisor.run("2024-12-20T09:00")
    for code in OTHERS:
        advisor(f"rota Plant --now 2024-12-20T10:00 --language {code} -o {code}.xlsx")
        sheet = openpyxl.load_workbook(advisor.folder / f"{code}.xlsx").active
        for cell in (cell for row in sheet["D2:H21"] for cell in row):
            assert len(cell.value) < sheet.column_dimensions[cell.column_letter].width, (code, cell.value)


@pytest.mark.parametrize(("country", "link"), [("PL", "Notice in Polish"), ("MT", None), ("DE", None)])
def test_a_site_abroad_gets_a_second_link(advisor, smtp, winter, country, link):
    weeks = [f"{day},{10 + at * 7 % 30}" for at, day in enumerate(sundays("2024-12-08")[-100:])]
    advisor.table("\n".join(["date,incidence", *weeks]), country=country, unit="calls")
    advisor("org add Plant --preset office --source own --employees 20 --email boss@example.org")
    advisor.run(ADVENT)
    found = re.findall(r"(Notice in \w+): (\S+)", text_of(smtp.messages[0]))
    assert [name for name, _ in found] == [link] * bool(link)
    assert all('<html lang="pl">' in winter.get(url).text for _, url in found)


def write_language(advisor, part, broken=False):
    """An invented language, in which each text begins with a mark."""
    invented = Catalog(language_team="Zeta", fuzzy=False)
    for message in catalogue.read(catalogue.LOCALE / f"{part}.pot").values():
        own = tuple(f"ẑ {form}" for form in message.id) if message.pluralizable else f"ẑ {message.id}"
        invented.add(message.id, own + " %(other)s" if broken and message.id == "Print" else own)
    (advisor.folder / "own/locale").mkdir(parents=True)
    write_po(stream := io.BytesIO(), invented)
    advisor.write("own/locale/zz.po", stream.getvalue())
    advisor.set({"templates": "own"})


def test_one_complete_file_adds_a_language_to_mail_and_pages(advisor, smtp, open_site):
    write_language(advisor, "messages")
    site = open_site()
    advisor.add(flags="--language zz")
    advisor.run()
    assert "ẑ Week of" in text_of(smtp.messages[0]) and "ẑ History and settings" in text_of(smtp.messages[0])
    assert '<html lang="zz">' in site.get(links(smtp.messages[0])["manage"]).text
    assert ">Zeta<" in site.get("/").text and "ẑ Skip to the content" in site.get("/?lang=zz").text


@pytest.mark.parametrize("broken", [False, True])
def test_a_language_is_offered_only_for_what_it_translates_completely(advisor, broken):
    write_language(advisor, "staff", broken)
    advisor("org add A --email a@example.org --employees 5 --region Kiel --language zz", status=2 * broken)
    advisor("overview --language zz", status=2)


def test_two_languages_print_on_one_sheet_without_the_menu(advisor, smtp, browser, winter):
    advisor("org add Plant --preset office --employees 90 --email boss@example.org --caution careful")
    advisor.run(ADVENT)
    with browser.new_page(viewport={"width": 360, "height": 700}, java_script_enabled=False) as page:
        page.goto(links(smtp.messages[0])["notice"])
        page.locator("summary").click()
        page.get_by_role("link", name="Ελληνικά").click()
        page.select_option("#also", "fr")
        page.locator("form button").click()
        page.wait_for_url("**also=fr")
        assert [part.get_attribute("lang") for part in page.locator("article").all()] == ["el", "fr"]
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1
        page.emulate_media(media="print")
        assert not page.locator(".languages").is_visible()


def test_a_whole_date_is_worded_in_every_language():
    said = {code: language(code).long_day(date(2019, 12, 24), "yMMMMd") for code in ("en", *OTHERS)}
    assert all("24" in text and "2019" in text for text in said.values())
    assert (said["en"], said["de"]) == ("24 December 2019", "24. Dezember 2019")
