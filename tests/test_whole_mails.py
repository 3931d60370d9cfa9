"""Each mail of a real season agrees with itself, with its stored week, and with the page, notice, rota and overview.

Every week is advised. Every fourth is checked, and those of Christmas and Easter, or all if TEST_ALL_WEEKS is set.
"""

import csv
import io
import os
import re
from datetime import date, timedelta
from urllib.parse import urlsplit

import pytest
from babel.dates import format_skeleton

from advisor.web.app import create_app
from tests.mail.reading import visible as visible_in_mail
from tests.servers import text_of
from tests.web.visitor import links, visible

FRIDAYS = [date(2024, 10, 18) + timedelta(weeks=week) for week in range(27)]
BEFORE_HOLIDAYS = (date(2024, 12, 20), date(2025, 4, 11), date(2025, 4, 18))
OTHER_SITES = {
    "Paris": "--preset office --region Paris --employees 100",
    "Vienna": "--preset hybrid --region Vienna --employees 40 --usual-days 1",
    "New York": "--preset onsite --region US-NY --employees 60 --send-time 01:00",
    "Werk": "--preset paper --source survstat_influenza --region Dresden --employees 100 --beta omicron",
    "Lab": "--preset paper --source survstat --region 14713 --employees 60 --usual-days 4 --home-productivity 0.97",
    "Mill": "--preset pandemic --source survstat_influenza --region Dresden --employees 200 --infection-limit 0.02",
    "Shop": "--preset onsite --region Kiel --employees 18 --working-week Mo-Sa",
    "Home": "--preset onsite --region Dresden --employees 40 --working-week 24/7 --works-on-holidays yes",
    "Bureau": "--preset office --region Köln --employees 50 --working-week mon-thu --steps home_day,air",
    "Foundry": "--preset paper --source survstat_influenza --region Dresden --employees 80 --working-week daily",
}
WORKING_DAYS = {"Shop": 6, "Home": 7, "Bureau": 4, "Foundry": 7}
LEVEL_WORDS = {"low": "low", "usual": "usual", "high": "high", "very_high": "very high"}
RANKS = {"low": "lowest quarter", "usual": "middle half", "high": "highest quarter", "very_high": "highest tenth"}
NUMBER = r"(\d[\d,]*(?:\.\d+)?)"


def numbers(pattern, text):
    """Return the numbers of the first match, in which # stands for a number, or None."""
    found = re.search(pattern.replace("#", NUMBER), text)
    return found and [float(group.replace(",", "")) for group in found.groups()]


def roughly(value):
    """An estimate has two significant digits, and one if it is below 1."""
    return pytest.approx(value, rel=0.05 if abs(value) >= 1 else 0.34)


def check_one_number(mail, week, before):
    present, text = week["announced_present"], text_of(mail)
    for part in (mail["Subject"], text, " ".join(visible_in_mail(mail).split())):
        if week["working_days"] > 5:
            check_share_on_duty(part, week)
            continue
        part = re.sub(r"\d of \d (working )?days", "", part)
        told = re.search(r"[Uu]p to (\d+) of|(?:[Aa]bout |: |^)(\d+) of \d+|[Aa]ll (\d+) o[nf]|([Bb]oth) on", part)
        if told:
            assert next(filter(None, told.groups())).lower().replace("both", "2") == str(present), part
        else:
            assert re.search(rf"\b{week['days_on_site']:g} days? on site|As usual, {present}\b|\b0 of", part) or (
                present == 0 and "obody on site" in part
            ), part
    if "would advise" in text:
        assert "probably too" in text and "To switch" in text
        assert not (before and before["other_method"]) or _gap(before) != _gap(week)


def check_share_on_duty(text, week):
    assert not re.search(rf"of {week['employees']} (people )?on site|with \d+ on site", text), text
    if week["announced_present"] < week["usual_present"]:
        share = 100 * week["announced_present"] / week["employees"]
        assert numbers("#% of those on duty", text) == [pytest.approx(share, abs=0.5)]
    else:
        assert "verybody works as usual" in text


def _gap(week):
    return week["other_method"]["recommended_present"] < week["recommended_present"]


def check_cost_and_reason(text, week, seen):
    present, usual, staff = week["announced_present"], week["usual_present"], week["employees"]
    if present < usual:
        advised, compared = numbers("Work done: #% as advised, #% with", text)
        on_the_front = {point["present"]: 100 * point["productivity"] for point in week["front"]}
        assert advised == pytest.approx(on_the_front.get(present, advised), abs=0.05)
        net = week["net_working_days_lost"]
        assert net == pytest.approx(5 * staff * (compared - advised) / 100, abs=5 * staff / 1000)
        if abs(net := net * week["open_share"]) >= 0.05:
            assert numbers(f"and {'costs' if net > 0 else 'gains'} about # working", text) == [roughly(abs(net))]
            seen.add("cost")
    if (limit := week["profile"]["infection_limit"]) is not None:
        assert "limit of one infection in 25 weeks" in text and "incidence of at least" not in text
        assert week["infections"] <= limit * staff / 100
        seen.add(f"limited by {week['limited_by']}")
    if present == week["background_present"]:
        assert "safer than everyday life" not in text and "extra room" not in text
    if below := numbers("falls below about #", text):
        assert below[0] < 0.99 * week["reported_incidence"]
    if above := numbers("rises above about #", text):
        assert above[0] > 1.01 * week["reported_incidence"]


def in_summer_pause(week):
    return bool(week["indicator"] and week["indicator"]["assumed"])


def check_level(text, week, seen):
    level = week["level"]
    assert re.search(rf"illness: {LEVEL_WORDS[level]}\b", text) and week["outlook"][0]["level"] == level
    if not week["indicator"]:
        return
    assert f"in the {RANKS[level]} of the weeks" in text
    (expected,) = numbers("we expect about #%? in your week", text)
    assert expected == pytest.approx(week["indicator"]["expected"], rel=0.05)
    if bound := numbers(f"A week is {'very high' if level == 'very_high' else 'high'} from #", text):
        assert (expected > bound[0]) == ("high" in level)
    else:
        assert f"That is just {LEVEL_WORDS[level] if 'high' in level else 'short of high'}." in text
    assert not re.search(r"sick days|\d% \(|infections", text)
    seen.add(f"abroad {level}")


def check_strip(text, week, country, seen):
    cells = re.search("later weeks are less sure: (.*)\\.", text)[1].split("; ")
    for cell, ahead in zip(cells, week["outlook"], strict=True):
        monday = format_skeleton("MMMd", date.fromisoformat(ahead["week_start"]), locale=country)
        assert re.fullmatch(rf"{monday} {LEVEL_WORDS[ahead['level']]}( \(.*steps\?\))?", cell)
    marked = [cell for cell in cells if "steps?" in cell]
    if warning := re.search(r"teps may be needed (?:again )?from about ([^.]+)\.", text):
        assert len(marked) == 1 and marked[0].startswith(f"{warning[1]} ")
        seen.add("warning")
    else:
        assert len(marked) == bool(week["steps_coming"])  # an earlier mail has given the warning


def check_steps(text, week, seen):
    instructions = re.findall(r"^\d\. .*", text, re.MULTILINE)
    assert (numbers(r"tak(?:e|ing) # step", text) or [0]) == [len(instructions)]
    assert "consider" not in text
    for costly in (line for line in instructions if "(your call)" in line):
        cost, saving = numbers("costs about # working days? and saves about # sick", costly)
        assert saving <= cost <= 1.05 * week["open_share"] * week["working_days_lost"] + 0.1
        seen.add("your call")
    if len(instructions) < sum(step["taken"] for step in week["steps"]):
        assert "nobody on site" in text
        seen.add("nobody on site")
    return instructions


def check_page_notice_and_rota(pages, mail, week, instructions, seen):
    def get(url):
        page = pages.get(urlsplit(url).path)
        assert page.status_code == 200
        return page.text

    text, urls = text_of(mail), links(mail)
    page = visible(get(urls["manage"]))
    shared = r"[^\n.]*(?:spares the site|The steps (?:save|prevent)|may be needed|we expect about).*"
    for sentence in [*re.findall(shared, text), *(line[3:] for line in instructions)]:
        assert sentence.strip() in page
    if week["indicator"]:
        assert not re.search("ρ|[Ii]nfections|Germany", page)

    is_asked = bool(instructions) or week["announced_present"] < week["usual_present"]
    notice, count = visible(get(urls["notice"])), len(week["open_days"])
    assert ("what we ask of you" in notice) == is_asked
    is_short = count < week["working_days"]
    assert numbers("short week, with # of # working days", text) == (
        [count, week["working_days"]] if is_short else None
    )
    weekdays = [f"{date.fromisoformat(day):%A}" for day in week["open_days"]]
    assert (f"work only on: {', '.join(weekdays)}." in notice) == is_short == ("short week" in page)
    seen.add(f"{count} of {week['working_days']} days")
    if week["working_days"] > 5:
        assert "Rota" not in text and pages.get(f"{urlsplit(urls['manage']).path}/rota.csv").status_code == 404
        return
    header, *rota = csv.reader(io.StringIO(get(f"{urls['manage']}/rota.csv")))
    assert [
        day.split()[0] for day, mark in zip(header[3:], rota[0][3:], strict=True) if mark != "public holiday"
    ] == weekdays
    if count < 5 and len({row[0] for row in rota}) == 1 and "at home" in rota[0] + rota[-1] and "on site" in rota[0]:
        each = [str(days) for days in sorted({row.count("on site") for row in rota})]
        assert re.search(rf"\b{' or '.join(each)} of (the )?{count} days", text)
        if week["announced_present"] < week["usual_present"]:
            assert f"each person: {'–'.join(each)} of {count}." in notice
            seen.add("days as in the rota")
    open_days = [day for day in zip(*(row[3:] for row in rota), strict=True) if day[0] != "public holiday"]
    on_site = sum(day.count("on site") for day in open_days) / len(open_days)
    assert len(rota) == week["employees"] and on_site == pytest.approx(week["announced_present"], abs=0.7)


def check_report(advisor, name, text, week, now):
    if week["open_share"] == 1:
        return  # the report's own tests cover whole weeks
    day = week["week_start"]
    (site,) = advisor.json(f"report '{name}' --from {day} --to {day} --now {now}")["organizations"]
    told = {"sick_days_saved": "The steps save about # sick", "infections_spared": "spares the site about #"}
    for amount, sentence in told.items():
        assert numbers(sentence, text) in (None, [roughly(site[amount] or 0)])
    if site["sick_days_saved"]:
        whole = week["sick_days_usual"] - week["sick_days"]
        assert site["sick_days_saved"] == pytest.approx(week["open_share"] * whole)


def check_overview(mail, rows, weeks):
    new = 0
    for row in rows:
        *earlier, week = weeks[row["name"]]
        level = None if in_summer_pause(week) else week["level"]
        assert (row["announced_present"], row["level"]) == (week["announced_present"], level)
        steps, steps_before = len(row["steps_taken"] or ()), len(row["previous_steps"] or ())
        asks_more = not earlier or steps > steps_before or row["announced_present"] < row["previous_present"]
        new += row["must_act"] and asks_more
    assert (numbers(r"# of \d+ sites must act", mail["Subject"]) or [0]) == [new]


@pytest.mark.usefixtures("real_winters", "survstat")
def test_all_outputs_of_a_real_season_agree(advisor, smtp, shared, data):
    advisor.set({"base_url": "http://127.0.0.1", "sources.ecdc.url": data / "ecdc/ILIARIRates.csv"})
    advisor.set({"sources.cdc.url": data / "cdc/daily_four_places.csv"})
    advisor("org import", shared / "workplaces.csv")
    for at, (name, flags) in enumerate(OTHER_SITES.items()):
        advisor(f"org add --email site{at}@example.org {flags} --", name)
    names = {site["emails"][0]: site["name"] for site in advisor.json("org list")}
    for name in names.values():
        advisor("org edit --language en --overview-email all@example.org --", name)

    seen = set()
    for friday in FRIDAYS:
        smtp.raw.clear()
        advisor.run(now := f"{friday}T09:00")
        if FRIDAYS.index(friday) % 4 and friday not in BEFORE_HOLIDAYS and not os.environ.get("TEST_ALL_WEEKS"):
            continue
        mails = {mail["To"]: mail for mail in smtp.messages}
        weeks = {name: advisor.history(name) for name in names.values()}
        check_overview(mails.pop("all@example.org"), advisor.json(f"overview --now {now}"), weeks)
        assert mails.keys() == names.keys()
        with advisor.service(now) as service:
            pages = create_app(service).test_client()
            for address, mail in mails.items():
                before, week = [None, *weeks[names[address]]][-2:]
                week["working_days"] = WORKING_DAYS.get(names[address], 5)
                week["open_share"] = len(week["open_days"]) / week["working_days"]
                text, instructions = text_of(mail), []
                check_one_number(mail, week, before)
                if week["steps"] is None:
                    check_cost_and_reason(text, week, seen)
                elif not in_summer_pause(week):
                    check_level(text, week, seen)
                    check_strip(text, week, "en_US" if week["source"] == "cdc" else "en_GB", seen)
                    instructions = check_steps(text, week, seen)
                check_page_notice_and_rota(pages, mail, week, instructions, seen)
                check_report(advisor, names[address], text, week, now)
    assert seen >= {"cost", "warning", "your call", "nobody on site", "abroad usual", "abroad high", "abroad very_high"}
    assert seen >= {"3 of 5 days", "4 of 5 days", "2 of 4 days", "4 of 6 days", "5 of 6 days", "days as in the rota"}
    assert seen >= {"limited by nothing", "limited by infection_limit"}
