"""Drives the pages in Chromium, and checks every page that a journey passes."""

import os
import re
from contextlib import nullcontext
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from advisor.words.language import language
from tests.invented import ADVENT
from tests.servers import text_of, wait_for

NAME = "<b>Acme</b> & Söhne"
ENGLISH = re.compile(
    r"\b(the|and|your|not|is|of|with|must|source|low|high|none|paper|endemic|refined|respiratory|rki|friday|always|"
    r"week|sent|failed|pending)\b|[a-z]_[a-z]|--[a-z]",
    re.IGNORECASE,
)
BAD_JOINS = re.compile(r"\w*[a-zäöüß0-9)][.:][A-ZÄÖÜ][a-zäöü]\w*|\w+\.\.(?!\.)")
AXE = Axe()
# axe is slow, and judges a page by its elements and their attributes. So it runs once on each page of the same shape.
SHAPE = """() => [...new Set([...document.body.querySelectorAll("*")].map(it => [
    it.parentNode.tagName, it.tagName, it.id, it.getAttribute("class"), it.getAttributeNames(), !it.textContent.trim(),
].join()))].sort().join() + matchMedia("(prefers-color-scheme: dark)").matches"""
CHECKED = set()
GRAVE_VIOLATIONS = """async more => (await axe.run({exclude: ["datalist"]}, {resultTypes: ["violations"], ...more}))
    .violations.filter(it => ["serious", "critical"].includes(it.impact)).map(it => [it.id, it.nodes[0].html])"""
expect.set_options(timeout=30_000)


class Visitor:
    def __init__(self, page, width, code, scripts):
        self.page, self.width, self.code, self.scripts = page, width, code, scripts
        self.complaints = []
        page.on("console", lambda said: self.complaints.append(said.text) if "Content Security" in said.text else None)
        page.on("pageerror", lambda error: self.complaints.append(error))

    def said(self, english):
        return language(self.code).gettext(english)

    def open(self, url):
        self.page.goto(url)
        self.check()

    def press(self, english):
        button, link = (self.page.get_by_role(role, name=self.said(english), exact=True) for role in ("button", "link"))
        if english == "Show the answer":
            self.settle()
        with nullcontext() if english == "Add a department" else self.page.expect_navigation():
            button.or_(link).click()
        self.check()

    def settle(self):
        """The front page rewrites its URL as one types, which must not be taken for a navigation."""
        if self.scripts:
            wait_for(lambda: self.page.evaluate("location.search == `?${new URLSearchParams(new FormData(explore))}`"))

    def fill(self, **fields):
        for name, value in fields.items():
            field = self.page.locator(f"#{name}")
            field.select_option(label=self.said(value)) if field.evaluate(
                "it => it.tagName"
            ) == "SELECT" else field.fill(value)

    def sees(self, english):
        expect(self.page.locator("main")).to_contain_text(self.said(english))

    def _check_with_axe(self):
        """Check all rules, and then the contrast in the other colour scheme."""
        page, (own, other) = self.page, ("dark", "light") if self.code == "de" else ("light", "dark")
        page.evaluate(f"() => {{ {AXE.axe_script} }}")
        violations = page.evaluate(GRAVE_VIOLATIONS, {})
        assert violations == [], violations
        page.emulate_media(color_scheme=other)
        violations = page.evaluate(GRAVE_VIOLATIONS, {"runOnly": ["color-contrast"]})
        assert violations == [], violations
        page.emulate_media(color_scheme=own)

    def check(self):
        page = self.page
        # The page dims the old answer while it loads a new one, and dimmed text would fail the contrast check.
        expect(page.locator("[aria-busy]")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= self.width, page.url
        ids = page.evaluate("[...document.querySelectorAll('[id]')].map(it => it.id)")
        assert len(ids) == len(set(ids)) and page.get_attribute("html", "lang") == self.code and not self.complaints
        folded = page.evaluate_handle("[...document.querySelectorAll('details:not([open])')]")
        folded.evaluate("all => all.forEach(it => it.open = true)")
        assert not BAD_JOINS.findall(re.sub(r"\w+://\S+", "", page.inner_text("main")))
        if self.scripts and (shape := (self.width, self.code, page.evaluate(SHAPE))) not in CHECKED:
            self._check_with_axe()
            CHECKED.add(shape)
        folded.evaluate("all => all.forEach(it => it.open = false)")
        if folder := os.environ.get("TEST_SCREENSHOTS"):
            page.screenshot(
                path=f"{folder}/{self.code}-{self.width}-{len(list(Path(folder).iterdir())):03}.png", full_page=True
            )
        if self.code == "de":
            words = page.evaluate(
                """() => {
                    const copy = document.body.cloneNode(true);
                    copy.querySelectorAll("[lang=en]").forEach(it => it.remove());
                    const values = [...copy.querySelectorAll("input[type=text]")].map(it => it.value);
                    return copy.innerHTML.replace(/<[^>]+>/g, " ") + values.join(" ");
                }"""
            )
            words = re.sub(r"\w+://\S+|America/\w+", "", words)
            assert not ENGLISH.findall(words), ENGLISH.search(words).string[ENGLISH.search(words).start() - 80 :][:200]


def next_mail(advisor, smtp, visitor, now=ADVENT):
    advisor.run(now, status=None)
    mail = smtp.messages[-1]
    words = re.sub(r"http\S+|America/\w+", "", f"{mail['Subject']} {text_of(mail)}")
    assert not BAD_JOINS.findall(words)
    assert visitor.code == "en" or not ENGLISH.findall(words), words
    return mail
