"""Sets up the demo's service: its settings, figures and organizations, and the advice of past weeks."""

import json
import shutil
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import date, timedelta
from importlib.resources import files
from pathlib import Path

from advisor.answers.preview import advice_to_pass_on
from advisor.clock import Clock
from advisor.cycle.advise import advise
from advisor.cycle.collect import collect
from advisor.cycle.run import run_cycle
from advisor.demo.invented import OFFICE, PLANT, SMALL_OFFICE, WORKS, invented_files
from advisor.demo.walkthrough import walkthrough
from advisor.domain.organization import Organization
from advisor.domain.weeks import WEEK
from advisor.errors import InputError, ServiceError
from advisor.incidence.fetching import fetch
from advisor.intake.fields import read_organization
from advisor.intake.regions import RegionFinder
from advisor.report.page import write_html
from advisor.report.season_report import SeasonReport
from advisor.service import Service
from advisor.settings.loading import load_settings
from advisor.store import observations, organizations, schedule

SETTINGS = "advisor.toml"
REPORT = "report.html"
_DATABASE = "demo.db"
_MARK = "# The demo"  # how its settings begin
_PAST_WEEKS = 52
_PREVIEWS = {WORKS["name"]: "wave.html", OFFICE["name"]: "mail.html", PLANT["name"]: "departments.html"}


@dataclass(frozen=True)
class Demo:
    """The result of building the demo. `previews` and `pages` are keyed by the organization's name."""

    walkthrough: str
    mails: list[Path]  # this week's, with the office's first
    previews: dict[str, Path]  # the same mails for a browser
    pages: dict[str, str]  # the link in each mail


def demo_on_invented_figures(folder: Path, clock: Clock) -> Demo:
    _prepare(folder, _template("demo.toml"))
    for name, text in invented_files(clock.today()).items():
        (folder / name).write_text(text, encoding="utf-8")
    with closing(_service(folder, clock)) as service:
        return _play(service, folder, [OFFICE, PLANT, SMALL_OFFICE, WORKS], _PAST_WEEKS)


def demo_on_district_file(folder: Path, figures: Path, region: str) -> Demo:
    """Build a demo of the paper's organization on an RKI district file, up to the day after its last figure."""
    _prepare(folder, _template("demo-districts.toml").replace('"FILE"', json.dumps(str(figures), ensure_ascii=False)))
    with closing(_service(folder, Clock())) as service:
        if error := fetch(service.fetching, "rki").error:
            raise InputError(f"cannot be read as a district file of the RKI: {error}", "--figures")
        site = WORKS | {"source": "rki", "region": region}
        key, _ = read_organization(site, {}, RegionFinder(service)).regions[0]
        with service.database.read() as db:
            days = observations.timeline(db, "rki", key).days
        if not days:
            raise InputError(f"{figures} has no figure for {region}", "--region")
        service.clock = Clock.at(f"{date.fromordinal(days[-1]) + timedelta(days=1)}T09:00")
        site["send_day"] = f"{service.clock.today():%A}"
        return _play(service, folder, [site], min((days[-1] - days[0]) // 7, _PAST_WEEKS))


def _template(name: str) -> str:
    return files("advisor.templates").joinpath(name).read_text(encoding="utf-8")


def _prepare(folder: Path, settings: str) -> None:
    earlier = folder / SETTINGS
    is_earlier_demo = earlier.is_file() and earlier.read_bytes().startswith(_MARK.encode())
    if folder.exists() and any(folder.iterdir()) and not is_earlier_demo:
        raise InputError(f"{folder} is neither empty nor an earlier demo", "--folder")
    folder.mkdir(parents=True, exist_ok=True)
    for leftover in [*folder.glob(f"{_DATABASE}*"), *(folder / name for name in _PREVIEWS.values())]:
        leftover.unlink(missing_ok=True)
    shutil.rmtree(folder / "demo-mail", ignore_errors=True)
    earlier.write_text(settings, encoding="utf-8")


def _service(folder: Path, clock: Clock) -> Service:
    """Open the demo's service. It ignores the environment, which could name a real database or mail server."""
    return Service(load_settings(folder / SETTINGS, environ={}), clock)


def _play(service: Service, folder: Path, rows: Sequence[Mapping[str, str]], past_weeks: int) -> Demo:
    finder = RegionFinder(service)
    sites = _add_with_history(service, [read_organization(row, {}, finder) for row in rows], past_weeks)
    if problems := run_cycle(service).problems:
        raise ServiceError(problems[0])
    previews = {}
    for site in sites:
        if site.name in _PREVIEWS:
            mail = service.composer.weekly(site, advice_to_pass_on(service, site, "mail"), site.emails[0])
            previews[site.name] = folder / _PREVIEWS[site.name]
            previews[site.name].write_text(mail.standalone_html(), encoding="utf-8")
    with (folder / REPORT).open("wb") as file:
        today = service.clock.today()
        write_html(SeasonReport(service, sites, str(today - 51 * WEEK), str(today + WEEK)), file, "en", "")
    (works,) = (site for site in sites if site.name == WORKS["name"])
    return Demo(
        walkthrough(service, advice_to_pass_on(service, works, "mail"), works.name, folder / _DATABASE),
        sorted((folder / "demo-mail").glob("*.eml"), key=lambda mail: not mail.name.startswith("office")),
        previews,
        {site.name: service.links.url("manage", site.uid, site.emails[0]) for site in sites},
    )


def _add_with_history(service: Service, sites: Sequence[Organization], past_weeks: int) -> list[Organization]:
    """Add the sites and advise their past weeks. Recipients are added afterwards, so that no old mail is sent."""
    clock, now = service.clock, service.clock.now()
    with service.database.write() as db:
        organizations.add(db, [replace(site, emails=()) for site in sites], now)
    collect(service)
    # The past cycles keep away from the slot, so that daylight saving cannot move one into another week.
    next_slot = sites[0].slot.next_after(now)
    weekly_at = min(max(now, next_slot - WEEK + timedelta(hours=3)), next_slot - timedelta(hours=12))
    for weeks_ago in range(past_weeks, 0, -1):
        service.clock = Clock(weekly_at - weeks_ago * WEEK)
        with service.database.read() as db:
            due = schedule.due_sizes(db, service.clock.now())
        advise(service, due, lambda _steps: None)
    service.clock = clock
    with service.database.write() as db:
        for site in sites:
            organizations.save(db, organizations.named(db, site.name), site, now)
        return [organizations.named(db, site.name) for site in sites]
