import re

import pytest

from tests.invented import FRIDAY
from tests.servers import text_of

NEXT_FRIDAY = "2022-02-11T09:00+01:00"


def test_a_source_that_is_down_costs_only_its_own_organizations(advisor, smtp):
    advisor.figures()
    advisor.add()
    advisor.add("Flu", "--source influenza", "flu@example.org")
    assert "source influenza is failing: cannot read" in advisor.run(status=1).stderr
    assert [advisor.history(name)[0]["state"] for name in ("Acme", "Flu")] == ["advice", "no_data"]
    status = advisor.json(f"status --now {FRIDAY}", status=1)
    assert {source["name"]: source["state"] for source in status["sources"]} == {"influenza": "failing", "rki": "ok"}


def test_an_organization_whose_source_left_the_settings_stops_no_other(advisor, smtp):
    advisor.figures()
    advisor.table("date,incidence\n2022-02-03,5\n")
    advisor.add("Own", "--source own --region all", "own@example.org")
    advisor.add()
    advisor.settings = {key: value for key, value in advisor.settings.items() if ".own." not in key}
    advisor.set({})
    assert 'Own got no advice: its source "own" is not in the settings' in advisor.run(status=1).stderr
    assert smtp.recipients == ["boss@example.org"]


@pytest.mark.usefixtures("each_database")
def test_without_a_current_figure_the_mail_names_no_number_and_the_advice_follows_once(advisor, smtp):
    advisor.figures(last="2022-01-24", incidence=321)
    advisor.add()
    advisor.run(status=1)
    advisor.run("2022-02-05T09:00", status=1)
    (week,), (mail,) = advisor.history(), smtp.messages
    assert (week["state"], week["recommended_present"], week["rho"], week["front"]) == ("no_data", None, None, None)
    assert "no current figure" in mail["Subject"] and "321" in text_of(mail) and "24 Jan 2022" in text_of(mail)
    assert "on site" not in text_of(mail)

    advisor.figures(last="2022-02-05")
    advisor.run("2022-02-06T09:00")
    advisor.run("2022-02-07T09:00")
    (week,) = advisor.history()
    assert (week["recommended_present"], advisor.statuses(), len(smtp.raw)) == (65, ["sent", "sent"], 2)


def test_revised_figures_and_an_edited_profile_leave_stored_advice_alone(advisor, smtp):
    advisor.figures()
    advisor.add()
    advisor.run()
    stored = advisor.history()
    advisor.figures(incidence=3000)
    advisor("org edit Acme --employees 30")
    advisor.run("2022-02-04T16:00")
    assert advisor.incidence("Dresden", "2022-02-04T16:00") == (3000, "2022-02-03")
    assert advisor.history() == stored and len(smtp.raw) == 1


def test_weighted_regions_a_multiplier_and_the_other_extensions_reach_advice_and_mail(advisor, smtp):
    advisor.figures(incidence=lambda key, _: 100 if key == "14612" else 200)
    advisor.set({"sources.rki.multiplier": 4})
    flags = "--region Dresden=0.7 --region Meißen=0,3 --test-sensitivity 80%"
    flags += " --regional-vaccinated 0.75 --visitor-contacts 20"
    advisor.add(flags=flags)
    advisor.run()
    (week,), text = advisor.history(), text_of(smtp.messages[0])
    assert [week[key] for key in ("reported_incidence", "incidence", "staff_incidence")] == pytest.approx(
        [130, 520, 780]
    )
    asked = advisor.json(
        f"plan --employees 100 --test-interval 7 --home-productivity 0.6 --beta delta {flags} --now {FRIDAY}"
    )
    assert asked == {key: week[key] for key in asked}
    parts = (
        "Dresden (70%) + Meißen (30%)",
        "4 times this figure: 520",
        "their risk as 50% higher",
        "find 80%",
        "20 visitor contacts",
    )
    assert [part for part in parts if part not in text] == []


@pytest.mark.usefixtures("each_database")
def test_notify_changes_mails_only_a_new_number_or_a_missing_figure(advisor, smtp):
    advisor.figures(last="2022-02-17", count=40, incidence=lambda _, day: 3000 if day.day == 17 else 500)
    advisor.add(flags="--notify changes")
    for day in ("02-04", "02-11", "02-18", "02-25"):
        advisor.run(f"2022-{day}T09:00")
    advisor.run("2022-03-04T09:00", status=1)
    weeks = [(week["recommended_present"], len(week["deliveries"])) for week in advisor.history()]
    assert weeks == [(65, 1), (65, 0), (31, 1), (31, 0), (None, 1)]


def test_notify_changes_makes_up_for_a_change_that_never_arrived(advisor, smtp):
    advisor.figures(last="2022-02-10")
    advisor.add(flags="--notify changes")
    smtp.stop()
    advisor.run(status=1)
    smtp.start()
    advisor.run(NEXT_FRIDAY)
    assert advisor.statuses() == ["expired", "sent"]


def test_after_a_months_downtime_only_the_latest_week_goes_out(advisor, smtp):
    advisor.figures(last="2022-03-10", count=60)
    advisor.add()
    advisor.run()
    advisor.run("2022-03-09T12:00")
    assert [week["week_start"] for week in advisor.history()] == ["2022-02-07", "2022-03-07"]
    assert "The same as in the week of 7 Feb" in text_of(smtp.messages[1])


def test_a_changed_send_day_or_a_clock_set_back_brings_no_week_twice_and_no_past_one(advisor, smtp):
    advisor.figures(last="2022-02-14", count=40)
    advisor.add()
    advisor.run()
    advisor.run("2022-02-04T07:30+01:00")
    advisor("org edit Acme --send-day Montag")
    for now in ("2022-02-05T09:00", "2022-02-07T09:00", "2022-02-14T07:59"):
        advisor.run(now)
    assert len(smtp.raw) == 1
    advisor.run("2022-02-14T08:00")
    assert [week["week_start"] for week in advisor.history()] == ["2022-02-07", "2022-02-14"]


@pytest.mark.parametrize("edits", [["org edit Acme --send-time 07:00"], ["org pause Acme", "org resume Acme"]], ids=str)
def test_a_cycle_never_replaces_advice_that_has_been_given(advisor, smtp, edits):
    advisor.figures(last="2022-02-02")
    advisor.add()
    advisor.run()
    given = advisor.history()
    advisor.figures(last="2022-02-09", count=28, incidence=3000)
    for line in edits:
        advisor(line)
    advisor.run("2022-02-10T15:00")
    assert advisor.history() == given and len(smtp.raw) == 1


def test_a_monday_site_that_is_added_on_a_friday_gets_that_week_once(advisor, smtp):
    advisor.figures(last="2022-01-30")
    advisor.add(flags="--send-day monday")
    advisor.run()
    advisor.figures(last="2022-02-06", count=28, incidence=3000)
    advisor.run("2022-02-07T09:00")
    assert [mail["Subject"] for mail in smtp.messages] == ["Week of 7 Feb: up to 65 of 100 on site (Acme)"]


@pytest.mark.usefixtures("each_database")
@pytest.mark.parametrize(("day", "weeks"), [("16", ["14 Feb", "21 Feb"]), ("17", ["21 Feb"])], ids=["Wed", "Thu"])
def test_a_site_that_is_resumed_in_the_second_half_of_its_week_waits_for_its_next_slot(advisor, smtp, day, weeks):
    advisor.figures(last="2022-02-17", count=40)
    advisor.add(flags="--overview-email all@example.org")
    smtp.stop()
    advisor.run(status=1)
    smtp.start()
    advisor("org pause Acme")
    advisor("org resume Acme")
    for now in (f"{day}T09:00", "17T23:00", "18T09:00"):
        advisor.run(f"2022-02-{now}")
    told = [re.search(r"\d+ Feb", mail["Subject"])[0] for mail in smtp.messages if mail["To"] == "boss@example.org"]
    assert told == weeks and smtp.recipients.count("all@example.org") == len(weeks)
