import re

import pytest

from tests.mail.advised import advised, estimated, mail_of
from tests.mail.reading import visible
from tests.mail.test_everyday_mail import in_order
from tests.mail.test_steps_mail import site
from tests.servers import text_of

RISING = [3000, 5000, 8000, 9500, 11_000]


def test_the_strip_has_six_weeks_in_words_and_says_that_later_ones_are_less_sure():
    mail = mail_of(advised(site("office", 100), estimated(4000, later=RISING))[0])
    assert (
        "less sure: 16 Dec low; 23 Dec low; 30 Dec usual; 6 Jan usual; 13 Jan high (steps?); 20 Jan very high."
        in text_of(mail)
    )
    assert in_order(visible(mail), ["less sure", "16 Dec 23 Dec 30 Dec", "low low usual usual high steps? very high"])
    assert "<img" not in text_of(mail, "html")


def test_steps_that_are_coming_have_a_date_and_things_to_get_ready():
    mail = mail_of(advised(site("onsite", 100), estimated(4000, later=RISING))[0])
    assert "nothing needs to change yet;" in mail["Subject"]
    for part in (text_of(mail), visible(mail)):
        assert (
            "Steps may be needed from about 13 Jan. Get ready: hand rub, a routine for airing, staggered breaks" in part
        )


@pytest.mark.parametrize(
    ("later", "answer"), [(RISING, "a lull, no steps for now"), (None, "no steps needed any more")]
)
def test_steps_that_return_soon_after_ending_are_called_a_lull(later, answer):
    _, after = map(mail_of, advised(site("office", 100), estimated(9500), estimated(4000, later=later)))
    assert answer in after["Subject"] and ("may be needed again from about 20 Jan" in text_of(after)) == bool(later)


@pytest.mark.parametrize(
    ("profile", "ill", "said"),
    [
        (site("office", 100), 9500, "about 1 person off .* up to 4.\nMore .* unusual, and a reason to take all"),
        (site("office", 1000, steps="hands"), 9500, r"about 1\d people off .* up to 2\d.\nMore .* unusual.\n"),
        (site("office", 10), 4000, "nobody off .* on most days.\nTwo at once would be unusual"),
        (site("office", 2), 9500, "nobody off .* on most days.\n(?!.*unusual)"),
    ],
)  # fmt: skip
def test_staffing_is_told_in_people(profile, ill, said):
    text = text_of(mail_of(advised(profile, estimated(ill))[0]))
    assert re.search(said, text) and not re.search("Expect .* sick day", text)


def test_the_overview_has_both_numbers(advisor, smtp):
    advisor.everyday()
    advisor("org add Acme --preset office --email none --overview-email b@example.org --employees 200")
    advisor.run("2024-12-13T09:00")
    (row,), week = advisor.json("overview --now 2024-12-13T10:00"), advisor.history()[0]["outlook"][0]
    assert (row["people_off"], row["people_off_at_most"]) == (week["people_off"], week["people_off_at_most"])
    for part in (text_of(smtp.messages[0]), visible(smtp.messages[0])):
        assert f"About {week['people_off']:.0f} off ill, up to {week['people_off_at_most']}." in part
