"""One mail a week for all the sites that name an address."""

import io
import os
import re
import signal
from datetime import datetime, timedelta

import openpyxl
import pytest
from sqlalchemy import event
from sqlalchemy.engine import Engine

from advisor.cli.main import cli
from advisor.cycle.run import run_cycle
from tests.invented import ADVENT, FRIDAY
from tests.mail.reading import visible
from tests.servers import text_of
from tests.web.visitor import PASSWORD, links

ADVISER = "adviser@example.org"
NEXT_WEEK = "2024-12-20T09:00+01:00"


def overviews(smtp):
    return [mail for mail in smtp.messages if mail["To"].lower() == ADVISER]


def table_of(mail):
    (attachment,) = mail.iter_attachments()
    return openpyxl.load_workbook(io.BytesIO(attachment.get_content())).active


def add(advisor, name, flags=""):
    advisor.add(name, f"--overview-email {ADVISER} {flags}", "none")


def test_changes_come_first_and_users_text_stays_text(advisor, smtp):
    advisor.everyday(7000)
    site = f"org add --email none --overview-email {ADVISER}"
    advisor(f"{site} Care --employees 315 --min-occupancy 1 --contacts 25")
    advisor(f"{site} Quiet --employees 10 --contacts 1")
    advisor(f"{site} '=<b>Z</b>' --preset office --employees 50 --steps hands,air,stay_home,contacts,home_day")
    advisor("org add Elsewhere --email none --employees 5")
    advisor.run(ADVENT)
    advisor("org edit '=<b>Z</b>' --steps masks,air,stay_home,contacts,home_day")
    advisor.run(NEXT_WEEK)
    first, second = overviews(smtp)
    assert first["Subject"] == "Week of 16 Dec: 2 of 3 sites must act"
    assert second["Subject"] == "Week of 23 Dec: 1 of 3 sites must act, 1 carries on, 1 change"
    for text in (text_of(second), visible(second)):
        assert text.index("=<b>Z</b>") < text.index("Care")
        assert "New: Masks in close contact" in text
        assert "Dropped: Hand rub and reminders; Fewer close contacts." in " ".join(text.split())
        assert "315 of 315 on site. Over its limit." in " ".join(text.split())
        assert "Elsewhere" not in text
    assert [(row[0].value, row[0].data_type) for row in table_of(second)][1:] == [
        (name, "s") for name in ("=<b>Z</b>", "Care", "Quiet")
    ]


@pytest.mark.usefixtures("each_database")
def test_the_overview_waits_for_the_last_slot_but_not_for_paused_or_figureless_sites(advisor, smtp):
    advisor.figures(last="2022-02-20", count=40)
    advisor.table("date,incidence\n2021-01-01,5")
    add(advisor, "Thursday", "--send-day thursday")
    add(advisor, "Friday")
    add(advisor, "Monday", "--send-day monday")
    add(advisor, "Without", "--source own --region all")
    counts = []
    for step in (
        *("02-04T09:00", "02-07T07:00", "02-07T09:00", "02-07T10:00"),
        *("02-10T09:00", "02-11T09:00", "org pause Monday", "02-11T09:05", "org resume Monday", "02-14T09:00"),
    ):
        if step.startswith("org"):
            advisor(step)
        else:
            advisor.run(f"2022-{step}", status=None)
            counts.append(len(overviews(smtp)))
    assert counts == [1, 1, 1, 1, 1, 1, 2, 2]  # new sites do not wait for their slot, so the first is ready at once
    assert [overview["Subject"][:14] for overview in overviews(smtp)] == ["Week of 7 Feb:", "Week of 14 Feb"]
    assert "Without: No current figure." in text_of(overviews(smtp)[1])
    assert "Paused: 1." in text_of(overviews(smtp)[1])


def test_a_site_that_is_added_in_mid_week_follows_in_the_next_weeks_overview(advisor, smtp):
    advisor.figures(last="2022-02-10")
    add(advisor, "A")
    advisor.run()
    advisor.add("B", f"--overview-email {ADVISER.upper()}")
    advisor.run("2022-02-05T09:00")
    assert len(overviews(smtp)) == 1
    advisor.run("2022-02-11T09:00")
    assert "2 of 2 sites" in overviews(smtp)[1]["Subject"]


def test_a_first_overview_waits_until_its_sites_are_advised_for_the_same_week(advisor, smtp):
    advisor.figures(last="2022-02-10", count=40)
    advisor.add("Old", "--send-day monday", "none")
    advisor.run("2022-01-31T09:00")
    advisor(f"org edit Old --overview-email {ADVISER}")
    add(advisor, "New")
    advisor.run()
    assert overviews(smtp) == []
    advisor.run("2022-02-07T09:00")
    (overview,) = overviews(smtp)
    assert overview["Subject"].startswith("Week of 7 Feb") and table_of(overview).max_row == 3


@pytest.mark.usefixtures("each_database")
@pytest.mark.parametrize(
    ("resumed", "subject"),
    [("02-05", "Week of 7 Feb: Your site must act"), ("02-11", "Week of 14 Feb: Your site carries on")],
)
def test_a_pending_overview_is_held_while_all_its_sites_are_paused(advisor, smtp, resumed, subject):
    advisor.figures(last="2022-02-10")
    add(advisor, "A")
    smtp.stop()
    advisor.run(status=1)
    smtp.start()
    advisor("org pause A")
    advisor.run("2022-02-04T12:00")
    assert overviews(smtp) == []
    advisor("org resume A")
    advisor.run(f"2022-{resumed}T09:00")
    assert [mail["Subject"] for mail in overviews(smtp)] == [subject]


def test_a_site_that_is_added_during_a_cycle_is_waited_for(advisor, smtp):
    def add_another(task, _total):
        if task == "Advising":
            add(advisor, "Late")
        return lambda _: None

    advisor.figures()
    add(advisor, "Early")
    with advisor.service(FRIDAY) as service:
        run_cycle(service, add_another)
    assert overviews(smtp) == []
    advisor.run()
    assert [overview["Subject"] for overview in overviews(smtp)] == ["Week of 7 Feb: 2 of 2 sites must act"]


def test_an_overview_of_1200_sites_is_short_and_its_attachment_is_complete(advisor, smtp):
    advisor.everyday()
    rows = [f"Site {at},none,{ADVISER},office,{20 + at % 7}" for at in range(1200)]
    advisor("org import", advisor.write("all.csv", "\n".join(["name,email,overview_email,preset,employees", *rows])))
    advisor.run(ADVENT)
    (mail,) = smtp.messages
    assert "of 1,200 sites must act" in mail["Subject"]
    assert len(text_of(mail).splitlines()) < 25
    assert table_of(mail).max_row == 1201


def test_only_an_admin_can_see_or_set_overview_addresses(advisor, smtp, site):
    advisor.add(flags=f"--overview-email {ADVISER}")
    advisor.run()
    manage = links(smtp.messages[0])["manage"]
    assert ADVISER not in site.read(f"{manage}/edit") + advisor("address show boss@example.org --json").stdout
    site.submit(f"{manage}/edit", employees="77", overview_email="spy@example.org")
    site.submit(
        "/subscribe", name="New", email="n@example.org", region="Kiel", employees="9", overview_email="spy@example.org"
    )
    advisor.run()
    for mail in smtp.messages[-2:]:
        site.submit(links(mail)["confirm"])
    assert [(site["employees"], site["overview_email"]) for site in advisor.json("org list")] == [
        (77, ADVISER),
        (9, None),
    ]
    advisor("admin password", input=PASSWORD)
    site.log_in()
    site.submit(f"/admin/org/{advisor.stored()['organizations'][0].uid}", overview_email="a@example.org, b@example.org")
    assert advisor.json("org show Acme")["overview_email"] == "a@example.org; b@example.org"


@pytest.mark.parametrize("how", ["link", "org unsubscribe", "address erase"])
def test_an_import_does_not_undo_leaving_the_overview(advisor, smtp, site, how):
    add(advisor, "A")
    add(advisor, "B")
    advisor.run()
    advisor("org export before.csv")
    shown = advisor.json("address show", ADVISER)
    assert (shown["overview_of"], shown["mail"][0]["kind"]) == (["A", "B"], "overview")
    if how == "link":
        url = overviews(smtp)[0]["List-Unsubscribe"].strip("<>")
        site.get(url)
        assert advisor.json("org show A")["overview_email"] == ADVISER
        assert "You are unsubscribed" in site.post(url).text
    else:
        advisor(how, ADVISER)
    assert "has unsubscribed" in advisor("org import before.csv").stderr
    advisor.run("2022-02-11T09:00")
    assert len(overviews(smtp)) == 1
    assert (ADVISER in str(advisor.stored())) == (how != "address erase")


@pytest.mark.usefixtures("each_database")
def test_a_rejected_overview_is_reported_and_can_be_retried(advisor, smtp):
    async def refuse(_connection, address):
        return "550 5.1.1 No such user" if address == ADVISER else None

    advisor.figures()
    advisor.add(flags=f"--overview-email {ADVISER}")
    smtp.hooks["rcpt"] = refuse
    advisor.run()
    assert f"mail to {ADVISER} (overview) was given up" in advisor(f"status --now {FRIDAY}").stdout
    smtp.hooks = {}
    advisor(f"retry --now {FRIDAY}")
    advisor.run()
    assert len(overviews(smtp)) == 1


def run_until_killed(config, now, commits):
    """It dies just before one of its commits."""
    left = iter(range(commits, -1, -1))
    event.listen(Engine, "commit", lambda _: next(left) or os.kill(os.getpid(), signal.SIGKILL))
    cli(["--config", config, "run", "--quiet", "--now", now])


@pytest.mark.usefixtures("each_database")
def test_a_kill_at_any_commit_neither_loses_nor_duplicates_an_overview(advisor, smtp, forks):
    add(advisor, "A")
    add(advisor, "B")
    kills = repeats = 0
    for week in range(100):
        now = datetime.fromisoformat(FRIDAY) + timedelta(weeks=week)
        advisor.figures(last=f"{now - timedelta(days=1):%F}")
        smtp.raw.clear()
        child = forks.Process(target=run_until_killed, args=(str(advisor.config), now.isoformat(), week))
        child.start()
        child.join(120)
        advisor.run((now + timedelta(minutes=15)).isoformat())
        assert len({overview["Message-ID"] for overview in overviews(smtp)}) == 1
        repeats += len(overviews(smtp)) - 1
        if child.exitcode == 0:
            break
        kills += 1
    assert 4 < kills < 100
    assert repeats == 1  # between the server's confirmation and our record of it, with the same Message-ID


def test_a_new_link_comes_in_one_mail_for_all_of_an_addresss_sites(advisor, smtp, site):
    rows = [f"Site {at},boss@example.org,Kiel,5" for at in range(25)]
    advisor("org import", advisor.write("all.csv", "\n".join(["name,email,region,employees", *rows])))
    advisor.run(status=None)
    smtp.raw.clear()
    site.submit("/link", email="boss@example.org")
    advisor.run(status=None)
    (mail,) = smtp.messages
    urls = [line for line in text_of(mail).splitlines() if "/manage/" in line]
    assert len(set(urls)) == 25
    assert "<h1>Site 9</h1>" in site.get(urls[-1]).text


def test_the_overview_separates_new_steps_from_continued_ones(advisor, smtp):
    advisor.figures(last="2022-02-17", count=30)
    add(advisor, "A")
    add(advisor, "B")
    advisor.run()
    advisor.run("2022-02-11T09:00")
    assert "Carries on" in advisor("overview --now 2022-02-11T09:00").stdout
    advisor("org edit B --beta omicron")
    advisor.run("2022-02-18T09:00")
    assert [mail["Subject"].partition(": ")[2] for mail in overviews(smtp)] == [
        "2 of 2 sites must act",
        "No new action: 2 of 2 sites carry on",
        "1 of 2 sites must act, 1 carries on, 1 change",
    ]


def test_an_overview_says_that_sites_can_ease_off_and_names_each_dropped_step(advisor, smtp):
    advisor.everyday(14_000)
    for name in "AB":
        advisor(f"org add {name} --preset office --employees 50 --email none --overview-email chief@example.org")
    advisor.run(ADVENT)
    for name in "AB":
        advisor(f"org edit {name} --steps air")
    advisor.run("2024-12-20T09:00+01:00")
    before, now = (week["steps"] for week in advisor.history("A"))
    dropped = sum(step["taken"] for step in before) - sum(step["taken"] for step in now)
    mail = smtp.messages[-1]
    assert mail["Subject"] == "Week of 23 Dec: 2 of 2 sites can ease off" and dropped > 1
    assert [names.count(";") + 1 for names in re.findall(r"Dropped: ([^.]+)", text_of(mail))] == [dropped] * 2
