"""Reading one year's reply from SurvStat, built from its real counts."""

from dataclasses import asdict
from datetime import date
from xml.etree import ElementTree

from benchmarks.doubts import DATA
from benchmarks.measuring import command, compare, seconds, size
from fetchers.feeds import FEEDS
from fetchers.feeds.survstat import StoredYears
from fetchers.options import TableOptions
from fetchers.reading import read_release
from fetchers.release import Request
from tests.driver import Advisor
from tests.survstat import real_reply


def measure(folder):
    replies = {year: real_reply(DATA / "survstat", "COVID-19", year) for year in range(2022, 2026)}
    before = {"layout": "survstat COVID-19", "progress": asdict(StoredYears(first_year=2022, final_year=2024))}
    today, options = date(2026, 1, 2), TableOptions(pathogen="COVID-19")
    request = Request(None, today, today, options=options, before=before, query=lambda _, name: replies[int(name[:4])])
    ours = seconds(lambda: read_release(FEEDS["survstat"], request), 31)
    baseline = seconds(lambda: ElementTree.fromstring(replies[2025]), 31)
    compare(f"one year's reply of {len(replies[2025]) / 1e6:.1f} MB", ours, "ElementTree", baseline)

    advisor = Advisor(folder)
    (folder / "survstat.csv").mkdir()
    for year, reply in replies.items():
        advisor.write(f"survstat.csv/{year}.xml", reply)
    size("the peak memory of a first `fetch`, of four years", command(advisor, f"fetch survstat --now {today}")[1])
