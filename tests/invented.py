"""Invented figures in the layouts of the real feeds. They describe no real place or time."""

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
