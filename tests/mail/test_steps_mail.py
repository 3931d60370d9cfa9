import re
from datetime import date, timedelta

import pytest

from advisor import Department, Profile
from advisor.mail.staff_notice import StaffNotice
from tests.invented import ADVENT, weekly_file
from tests.mail.advised import advised, estimated, mail_of
from tests.mail.reading import visible
from tests.mail.test_everyday_mail import in_order
from tests.servers import text_of

PLANT = (
    "--preset onsite --steps hands,home_day,air --department 'Production; employees=310' "
    "--department 'Office; employees=90; home_productivity=95%; usual_days=4'"
)
MODELS_WORDS = re.compile("floor|background|Hintergrund|policy|ρ|assumes|Pareto|incidence", re.IGNORECASE)


PLANT_PROFILE = Profile.from_preset(
    "onsite",
    steps="hands,home_day,air",
    departments=[
        Department(name="Production", employees=310),
        Department(name="Office", employees=90, home_productivity=0.95, usual_days=4),
    ],
)


def site(preset, employees, **fields):
    return Profile.from_preset(preset, employees=employees, **fields)


def mails_of(profile, *weeks, language="en", first=date(2024, 12, 13)):
    """A mail for each week, in which so many of 100,000 fall ill."""
    return [mail_of(advice, language) for advice in advised(profile, *map(estimated, weeks), first=first)]


def mails_for(advisor, smtp, flags, *weeks, first=date(2024, 12, 13)):
    """As `mails_of`, but through the service."""
    for at, ill in enumerate(weeks):
        friday = first + timedelta(weeks=at)
        sunday = friday - timedelta(days=5)
        advisor.everyday(ill, last=str(sunday))
        advisor.write("influenza.csv", weekly_file({f"{sunday:%G-W%V}": {"14": 1}}))
        if not at:
            advisor(f"org add Acme --email a@example.org {flags}")
        advisor(f"fetch --force --now {friday}T08:30")
        advisor.run(f"{friday}T09:00")
    return smtp.messages


@pytest.mark.parametrize(
    ("profile", "ill", "answer"),
    [
        (site("office", 100), 4000, "nothing needs to change; all 100 on site, as usual"),
        (site("office", 100), 9500, "take 3 steps; all 100 on site, as usual"),
        (
            site("office", 100, usual_days=4),
            4000,
            "nothing needs to change; 4 days on site as usual, about 80 of 100",
        ),
        (site("hybrid", 60), 9500, "take 3 steps; 2 days on site in place of 3, about 24 of 60"),
        (site("office", 1), 9500, "nothing needs to change; on site as usual"),
        (site("onsite", 9, steps="home_day"), 9500, "no step to take; all 9 on site, as usual"),
        (PLANT_PROFILE, 9500, "take 3 steps; about 364 of 400 on site in place of 382"),
        (
            site("hybrid", 60),
            9500,
            "3 Schritte umsetzen; 2 Tage vor Ort statt 3, etwa 24 von 60",
        ),
    ],
)
def test_the_subject_and_the_first_line_say_what_to_do_and_who_comes(profile, ill, answer):
    (mail,) = mails_of(profile, ill, language="de" if "Schritte" in answer else "en")
    assert mail["Subject"].endswith(f": {answer} (Acme)")
    assert text_of(mail).splitlines()[0].endswith(answer)
    assert in_order(visible(mail).lower(), answer.lower().split("; "))
    assert not MODELS_WORDS.search(re.sub(r"http\S+", "", text_of(mail)) + visible(mail))


def test_the_body_has_steps_sick_days_saving_and_cost_in_order():
    (advice,) = advised(PLANT_PROFILE, estimated(9500))
    mail, week = mail_of(advice), advice.as_dict()
    least, most = week["sick_days_saved_range"]
    parts = [
        "Production: all 310 on site, as usual",
        "Office: 3 days on site in place of 4, about 54 of 90",
        "Put out hand rub",
        "Office: Have each person work from home one day more than usual",
        "Air the rooms",
        f"Expect about {week['expected_sick_days'] / 5:.0f} people off with respiratory illness on an average day",
        f"save about {week['sick_days_usual'] - week['sick_days']:.2g} sick days ({least:.1f} to {most:.1f})",
        "They cost about 4.5 working days; the effort of a step is not counted",
    ]
    assert in_order(text_of(mail), parts)
    assert in_order(visible(mail), parts)


def test_the_mail_says_calmly_when_all_steps_are_not_enough():
    (mail,) = mails_of(site("office", 100, steps="hands"), 12_000)
    assert "These are all your steps. They help, but expect more illness" in visible(mail)
    assert 'class="warn"' not in text_of(mail, "html")


def test_the_mail_marks_new_kept_and_dropped_steps():
    profile = site("office", 100, steps="hands,air,masks")
    mails = list(map(text_of, mails_of(profile, 9000, 11_000, 8400, 5000, 5000)))
    assert [re.search(": (.*?);", mail)[1] for mail in mails] == [
        "take 2 steps", "take 3 steps", "keep taking 2 steps", "no steps needed any more", "nothing needs to change",
    ]  # fmt: skip
    assert [re.findall(r"(\d)\. .* \((.*)\)\n", mail) for mail in mails[:3]] == [
        [],
        [("3", "new")],
        [("1", "keep for now"), ("2", "keep for now")],
    ]
    assert "You can drop: the masks.\nKeep the marked steps for now" in mails[2]
    assert "\nThe usual rules apply again.\n" in mails[3] and not re.search("drop|hand rub|airing", mails[3])


def test_a_change_in_the_steps_counts_as_a_change(advisor, smtp):
    mails = mails_for(advisor, smtp, "--preset office --employees 100 --notify changes", 5000, 5500, 9500, 9600, 5000)
    assert {week["announced_present"] for week in advisor.history()} == {100}
    assert [mail["Subject"][:14] for mail in mails] == ["Week of 16 Dec", "Week of 30 Dec", "Week of 13 Jan"]


@pytest.mark.parametrize("preset", ["office", "everyday"])
def test_the_first_mail_of_october_reminds_of_vaccination(preset):
    mails = mails_of(site(preset, 100), 5000, 5000, 5000, first=date(2024, 9, 27))
    for read in (text_of, visible):
        assert ["time to offer influenza vaccination" in read(mail) for mail in mails] == [False, True, False]


def test_a_tiny_site_gets_meaningful_figures():
    (advice,) = advised(site("office", 2, contacts=1), estimated(9500))
    text = text_of(mail_of(advice))
    assert "both on site" in text
    assert "Expect nobody off with respiratory illness on most days.\n" in text
    assert "prevent roughly a third of the illness that is caught at work, though it could be much less" in text
    assert not re.search(r"0\.0|large meetings", text)


def test_a_typed_incidence_without_the_three_parts_gets_a_warning(advisor):
    answer = advisor("plan --preset office --employees 100 --incidence 500")
    assert "Warning: steps: need figures of all respiratory illness" in answer.stderr


def test_a_narrow_range_gets_no_second_decimal(advisor, smtp):
    advisor.everyday(8000)
    for people in range(40, 90, 5):
        advisor(f"org add S{people} --preset hybrid --email a@example.org --employees {people} --usual-days 2.5")
    advisor.run(ADVENT)
    for mail in smtp.messages:
        saved, least, most = re.search(r"save about (0\.\d) sick days \((0\.\d) to (0\.\d)\)", text_of(mail)).groups()
        assert least <= saved <= most
        assert least < most


@pytest.mark.parametrize("preset", ["office", "hybrid", "onsite"])
def test_no_good_habit_is_ended_and_every_notice_asks_the_ill_to_stay_home(preset):
    weeks = advised(site(preset, 60), *map(estimated, (4000, 9000, 16_000, 9000, 16_000, 4000)))
    ended = []
    for advice in weeks:
        notice = StaffNotice("Acme", advice, "en", "").text()
        assert "stay home" in notice.lower()
        ended += re.findall("You can drop: (.*)", notice + text_of(mail_of(advice)))
    assert ended and not re.search("hand|air|cold", " ".join(ended))
    assert "For the rest, the usual rules apply again." in notice


def test_with_nobody_on_site_only_the_day_at_home_is_asked_for():
    (advice,) = advised(site("hybrid", 60, usual_days=1), estimated(16_000))
    assert advice.outcome.steps_taken == ("stay_home", "hands", "home_day")
    text, notice = text_of(mail_of(advice)), StaffNotice("Acme", advice, "en", "").text()
    assert "take 1 step; 0 days on site" in text and "hand rub" not in text + notice


@pytest.mark.parametrize(
    ("profile", "answer"),
    [
        (site("hybrid", 60, steps="none"), "36 of 60 on site, as usual"),
        (site("onsite", 18, steps="none", contacts=25, visitor_contacts=900), "all 18 of 18 on site, as usual"),
    ],
)
def test_a_site_with_neither_steps_nor_a_limit_hears_of_no_limit_and_no_empty_site(profile, answer):
    (advice,) = advised(profile, estimated(9500))
    text = text_of(mail_of(advice))
    assert answer in text and not re.search("limit|with 0 on site|most work", text)
    assert advice.outcome.attendance.limited_by in ("productivity", "over_budget") and not advice.announced.must_act
