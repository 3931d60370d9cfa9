"""Invented figures in the layouts of the real feeds. They describe no real place or time."""

import math
from datetime import date, timedelta

from fetchers.regions import reporting_districts

FRIDAY = "2022-02-04T09:00+01:00"
DISTRICT_HEADER = "Meldedatum,Landkreis_id,Bevoelkerung,Faelle_gesamt,Faelle_neu,Faelle_7-Tage,Inzidenz_7-Tage"
SCENARIO_A = "--employees 100 --test-interval 7 --home-productivity 0.6 --beta delta"


def days(last, count):
    return [date.fromisoformat(last) - timedelta(days=back) for back in reversed(range(count))]


def district_file(last="2022-02-03", count=21, incidence=500, keys=("14612", "14627"), new=None):
    """Each district has 100,000 people. `incidence` and `new` are numbers, or functions of key and day."""
    lines = [DISTRICT_HEADER]
    for key in keys or reporting_districts():
        for day in days(last, count):
            week = incidence(key, day) if callable(incidence) else incidence
            total = 1000 + (day - date(2019, 1, 1)).days * 10
            lines.append(f"{day},{key},100000,{total},{new(key, day) if new else round(week / 7)},{round(week)},{week}")
    return "\n".join(lines) + "\n"


def weekly_file(weeks):
    """`weeks` maps a week to its states' cases. Each state has a million people."""
    lines = ["Meldewoche\tRegion\tRegion_Id\tAltersgruppe\tFallzahl\tInzidenz"]
    for week, states in weeks.items():
        for key, cases in {"00": sum(states.values()), **states}.items():
            lines += [f"{week}\tName\t{key}\t00+\t{cases}\t{cases / 10}", f"{week}\tName\t{key}\t60+\t1\t9999"]
    return "\n".join(lines) + "\n"


WINTER = "influenza=2000; covid=200; other=6800"
PLANT = [
    "Production; employees=30; contacts=8; min_occupancy=100%",
    "Sales; employees=20; contacts=15; home_productivity=85%",
    "Office; employees=25; contacts=8; home_productivity=97%; min_occupancy=20%",
]
PLANT_FLAGS = " ".join(f'--department "{department}"' for department in PLANT)
ADVENT = "2024-12-13T09:00+01:00"  # a Friday


def sundays(last, first="2022-07-03"):
    return days(last, (date.fromisoformat(last) - date.fromisoformat(first)).days + 1)[::7]


def survey_file(last="2024-12-08", ill=9000, first="2022-07-03"):
    """GrippeWeb's layout. `ill` is a number, or a function of the Sunday."""
    lines = ["Meldungen\tErkrankung\tAltersgruppe\tRegion\tKalenderwoche\tInzidenz"]
    for day in sundays(last, first):
        value = ill(day) if callable(ill) else ill
        rows = [("ILI", "15-34", "Bundesweit", 1), ("ARE", "00+", "Osten", 2), ("ARE", "15-34", "Bundesweit", value)]
        rows.append(("ARE", "35-59", "Bundesweit", value))
        lines += [f"900\t{what}\t{age}\t{where}\t{day:%G-W%V}\t{rate}" for what, age, where, rate in rows]
    return "\n".join(lines) + "\n"


def wastewater_file(last="2024-12-08", share=0.25, scale=1, first="2022-07-03"):
    """From 2024 on, the load is `share` of 2023's."""
    lines = ["datum\tn\tviruslast\ttyp", "2024-01-03\t8\t77.5\tInfluenza A"]
    for day in sundays(last, first):
        lines.append(
            f"{day - timedelta(days=4)}\t60\t{120_000 * scale * (share if day.year > 2023 else 1):.2f}\tSARS-CoV-2"
        )
    return "\n".join(lines) + "\n"


def seasonal(day, lowest=5.0):
    """Three times as high in late January as in late July."""
    return round(lowest * (2 + math.cos(2 * math.pi * (day.timetuple().tm_yday - 25) / 365)), 2)


def cdc_file(last="2025-01-18", places=("Illinois", "United States"), count=1100):
    """As CDC's server documents its CSV."""
    rows = (f'"{day}T00:00:00.000","ARI","{place}","{seasonal(day)}"' for day in days(last, count) for place in places)
    return "\n".join(['"date","pathogen","geography","percent_visits"', *rows, ""])


def ecdc_file(last="2025-01-19"):
    """Austria pauses from May to September, and Spain does not."""
    rows = ["survtype,countryname,yearweek,indicator,age,value"]
    for country, rate in (("Austria", "ILI"), ("Spain", "ARI"), ("Germany", "ARI")):
        for day in (day for day in sundays(last) if country != "Austria" or not 5 <= day.month <= 9):
            start = f"primary care syndromic,{country},{day:%G-W%V},{rate}consultationrate"
            rows += [f"{start},15-64,{seasonal(day, 400)}", f"{start},total,7"]
    return "\n".join([*rows, ""])


def weekly_table(last="2025-01-19", first="2022-07-03", lowest=5.0):
    return "\n".join(["date,incidence", *(f"{day},{seasonal(day, lowest)}" for day in sundays(last, first)), ""])


INSTITUTE = {  # employees, contacts, vaccinated, test_interval, home_productivity
    "Labs": (45, 12, 0.85, 3.5, 0.3),
    "Offices": (50, 8, 0.75, 7, 0.95),
    "Workshop": (15, 10, 0.6, 7, 0),
    "Canteen": (10, 30, 0.6, 3.5, 0),
}


def institute(times=1):
    """The fields of each department of the manual's institute, at a multiple of its size."""
    names = ("contacts", "vaccinated", "test_interval", "home_productivity")
    return [
        {"name": name, "employees": times * employees, **dict(zip(names, values, strict=True))}
        for name, (employees, *values) in INSTITUTE.items()
    ]


def institute_flags(times=1):
    lines = (
        "; ".join([fields.pop("name"), *(f"{name}={value}" for name, value in fields.items())])
        for fields in institute(times)
    )
    return " ".join(f'--department "{line}"' for line in lines)
