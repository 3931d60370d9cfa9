"""A service in a folder of its own, with some weeks behind it. All its figures and organizations are invented."""

import math
import shutil
from contextlib import closing
from datetime import date, timedelta
from importlib.resources import files
from pathlib import Path

from advisor.answers.preview import stored_advice
from advisor.clock import Clock
from advisor.cycle.run import run_cycle
from advisor.errors import InputError, ServiceError
from advisor.intake.fields import read_organization
from advisor.intake.regions import RegionFinder
from advisor.service import Service
from advisor.settings.loading import load_settings
from advisor.store import organizations
from advisor.weeks import WEEK

SETTINGS, PREVIEW = "advisor.toml", "mail.html"
_MARK = "invented-figures.csv"
_PAST_WEEKS = 7
_WAVES = {
    "Demo City": (1400, -12),
    "Demo Coast": (600, 25),
    "Demo Valley": (120, 85),
}  # height, days since the peak
_ORGANIZATIONS = (
    {
        "name": "Demo Works",
        "email": "works@example.org",
        "region": "Demo City",
        "employees": "100",
        "test_interval": "7",
        "home_productivity": "0.6",
        "beta": "delta",
    },
    {"name": "Demo Büro", "email": "buero@example.org", "region": "Demo Coast", "employees": "240", "language": "de"},
    {"name": "Demo Studio", "email": "studio@example.org", "region": "Demo Valley", "employees": "12"},
)


def make_demo(folder: Path, clock: Clock) -> list[Path]:
    """Answers this week's mails, the one to open first."""
    if folder.exists() and any(folder.iterdir()) and not (folder / _MARK).exists():
        raise InputError(f"{folder} is neither empty nor an earlier demo", "--folder")
    folder.mkdir(parents=True, exist_ok=True)
    for leftover in folder.glob("demo.db*"):
        leftover.unlink()
    (folder / _MARK).write_text(_figures(clock.today()), encoding="utf-8")
    (folder / SETTINGS).write_bytes(files("advisor.templates").joinpath("demo.toml").read_bytes())

    # Without the environment, whose settings could name a real database or mail server.
    with closing(Service(load_settings(folder / SETTINGS, environ={}), clock)) as service:
        finder, now = RegionFinder(service), clock.now()
        new = [read_organization({"source": "demo", **given}, {}, finder) for given in _ORGANIZATIONS]
        with service.database.write() as db:
            organizations.add(db, new, now)
            first = organizations.named(db, new[0].name)
        for back in reversed(range(_PAST_WEEKS + 1)):
            shutil.rmtree(folder / "demo-mail", ignore_errors=True)
            service.clock = Clock(now - back * WEEK)
            if problems := run_cycle(service).problems:
                raise ServiceError(problems[0])
        if advice := stored_advice(service, first):
            html = service.composer.weekly(first, advice, first.emails[0]).standalone_html()
            (folder / PREVIEW).write_text(html, encoding="utf-8")
    return sorted((folder / "demo-mail").glob("*.eml"), key=lambda mail: not mail.name.startswith("works"))


def _figures(today: date) -> str:
    lines = ["Invented figures for the demo. They describe no real place.", "date,region,incidence"]
    for region, (height, since_peak) in _WAVES.items():
        for back in range(160, 0, -1):
            incidence = 4 + height * math.exp(-(((since_peak - back) / 36) ** 2))
            lines.append(f"{today - timedelta(days=back)},{region},{incidence:.1f}")
    return "\n".join(lines) + "\n"
