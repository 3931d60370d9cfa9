"""How many of the publishers' real figures the check for doubtful ones holds back."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from fetchers.doubts import LeapLimits, doubtful
from fetchers.feeds import FEEDS
from fetchers.options import TableOptions
from fetchers.reading import read_release
from fetchers.release import Request
from tests.survstat import real_reply

DATA = Path(__file__).parent.parent.parent / "shared" / "data"
ARCHIVED_ON = date(2026, 6, 17)  # the day on which SurvStat was queried
FILES = {
    "rki/Landkreise_2021-09_to_2022-02.csv": ("rki", {}),
    "rki/COVID-19-Faelle_7-Tage-Inzidenz_Deutschland.csv": ("rki", {}),
    "rki/IfSG_Influenzafaelle.tsv": ("influenza", {}),
    "rki/IfSG_RSVfaelle.tsv": ("rsv", {}),
    "rki/GrippeWeb_Daten_des_Wochenberichts.tsv": ("grippeweb", {}),
    "rki/amelag_aggregierte_kurve.tsv": ("wastewater", {}),
    "rki/Fallzahlen_Kum_Tab_aktuell.xlsx": ("table", {"sheet": "LK_7-Tage-Inzidenz (fixiert)", "region_column": "LK"}),
    "survstat/covid19.csv": ("survstat", {"pathogen": "COVID-19"}),
    "survstat/influenza.csv": ("survstat", {"pathogen": "Influenza, saisonal"}),
    "dresden/2022-02-04.json": (
        "table",
        {"records": "features.attributes", "cases_column": "Fälle_Meldedatum", "population": 556_227},
    ),
    "italy/dpc-covid19-ita-andamento-nazionale.csv": ("table", {"cases_column": "nuovi_positivi", "population": 59e6}),
}


def held_when_newest(file):
    """Judges each figure as it would be on the day it appears, with no later one to confirm it.

    Answers the number of figures, and the region, day, value and predecessor of each that is held back.
    """
    kind, options = FILES[file]
    request = Request(
        get=lambda _: (DATA / file).read_bytes(),
        query=lambda _, name: real_reply(DATA / "survstat", options["pathogen"], int(name[:4]), ARCHIVED_ON),
        today=(today := ARCHIVED_ON if kind == "survstat" else date(2100, 1, 1)),
        as_of=today,
        options=TableOptions(**options),
    )
    release = read_release(FEEDS[kind], request)
    limits, held = LeapLimits.of(release, FEEDS[kind].leap), []
    for day in np.unique(np.concatenate([series.days for series in release.series.values()])).tolist():
        known = {key: _as_of(series, day) for key, series in release.series.items()}
        for key, mask in doubtful(known, release, limits, {}).items():
            if mask[-1] and known[key].days[-1] == day:
                held.append((key, date.fromordinal(day), *known[key].values[-2:][::-1].tolist()))
    return sum(len(series.days) for series in release.series.values()), held


def _as_of(series, day):
    counts = series.counts
    if counts and counts.new is not None:
        counts = replace(counts, new=counts.new[: day - counts.first_day + 1])
    return replace(series.where(series.days <= day), counts=counts)


def measure(_folder):
    for file in FILES:
        count, held = held_when_newest(file)
        zeros = sum(value == 0 for _, _, value, _ in held)
        print(f"  {file}: {len(held)} of {count:,} held back ({len(held) / count:.3%}); {zeros} of them are zeros")
