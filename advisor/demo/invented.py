"""Invented organizations, and figures in the publishers' layouts. On any date, a wave is at its height."""

import math
from datetime import date, timedelta

OFFICE = {"name": "Demo Office", "email": "office@example.org", "employees": "100", "region": "Dresden"}
PLANT = {
    "name": "Demo Plant",
    "email": "plant@example.org",
    "preset": "onsite",
    "steps": "hands,home_day,air,masks",
    "department": "Production; employees=120; contacts=8\n"
    "Sales; employees=40; contacts=15; home_productivity=85%\n"
    "Office; employees=80; home_productivity=97%; usual_days=4",
}
SMALL_OFFICE = {
    "name": "Demo Büro",
    "email": "buero@example.org",
    "employees": "24",
    "preset": "hybrid",
    "language": "de",
}
WORKS = {
    "name": "Demo Works",
    "email": "works@example.org",
    "preset": "paper",
    "source": "demo",
    "region": "Demo City",
    "employees": "100",
    "test_interval": "7",
    "home_productivity": "0.6",
    "beta": "delta",
}

_WAVES = {"Demo City": (800, -25), "Demo Coast": (600, 25), "Demo Valley": (120, 85)}  # height, days since the peak
_FIRST_SUNDAY = date(2022, 7, 3)


def invented_files(today: date) -> dict[str, str]:
    sundays = [
        _FIRST_SUNDAY + timedelta(weeks=at) for at in range((today - _FIRST_SUNDAY).days // 7 + (today.weekday() < 6))
    ]
    survey = ["Erkrankung\tAltersgruppe\tRegion\tKalenderwoche\tInzidenz"]
    influenza = ["Meldewoche\tRegion_Id\tAltersgruppe\tFallzahl\tInzidenz"]
    wastewater = ["datum\tviruslast\ttyp"]
    for at, sunday in enumerate(sundays):
        ahead, week = (sunday - today).days, f"{sunday:%G-W%V}"
        ill = (3200 + 4000 * _wave(ahead + 30, 95) + 1900 * _wave(ahead - 9, 28)) * (1 + 0.05 * math.sin(1.3 * at))
        survey += [f"ARE\t{age}\tBundesweit\t{week}\t{ill:.0f}" for age in ("15-34", "35-59")]
        confirmed = 0.2 + 45 * _wave(ahead - 9, 34)
        influenza += [f"{week}\t{key}\t00+\t{840 * confirmed:.0f}\t{confirmed:.2f}" for key in ("00", "14")]
        wastewater.append(f"{sunday - timedelta(days=4)}\t{20_000 + 60_000 * _wave(ahead + 90, 60):.0f}\tSARS-CoV-2")

    regional = ["Invented figures for the demo. They describe no real place.", "date,region,incidence"]
    for region, (height, since_peak) in _WAVES.items():
        for back in range(480, 0, -1):
            regional.append(f"{today - timedelta(days=back)},{region},{4 + height * _wave(since_peak - back, 36):.1f}")
    files = {"figures.csv": regional, "survey.tsv": survey, "influenza.tsv": influenza, "wastewater.tsv": wastewater}
    return {f"invented-{name}": "\n".join(lines) + "\n" for name, lines in files.items()}


def _wave(days_from_peak: float, width: float) -> float:
    """Return the height of the invented wave, from 0 to 1. It is the same each year."""
    return math.exp(-((math.remainder(days_from_peak, 365.25) / width) ** 2))
