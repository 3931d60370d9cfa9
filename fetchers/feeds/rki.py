"""The Robert Koch-Institut's daily COVID-19 files: by district, by state, or national."""

import numpy as np

from fetchers import regions
from fetchers.daily import Calendar, last_known, unreported_from, unreported_note
from fetchers.errors import BadValue, Implausible
from fetchers.published import Published, read_published
from fetchers.release import PER, Counts, Release, Request, Series
from fetchers.renamed_columns import how_to_follow
from fetchers.tables.columns import Floats, Mask

_DATE, _DISTRICT, _STATE, _INCIDENCE = "Meldedatum", "Landkreis_id", "Bundesland_id", "Inzidenz_7-Tage"
_COUNTS = ["Bevoelkerung", "Faelle_gesamt", "Faelle_neu", "Faelle_7-Tage"]
_NOWHERE = ("u", "17", "17000")  # the schema's keys for cases without a known district
_LARGEST_STATE = 30_000_000
_NEGLIGIBLE = 0.02  # of a sum's population: one late health office does not hold back Germany's figure


def read(request: Request) -> Release:
    file = read_published(request, [_DATE], [_DISTRICT, _STATE], _COUNTS, _INCIDENCE)
    by = next((name for name in (_DISTRICT, _STATE) if name in file.texts), None)
    keys = _keys(by)
    places = file.region_rows(by, keys, _NOWHERE) if by else np.zeros(len(file.lines))
    days = file.texts[_DATE].days(file.skipped, request.today, request.options.date_order)
    placed = ~(np.isnan(places) | np.isnan(days))
    rows = file.all_ages() & placed
    columns = [file.number(name, rows) for name in _COUNTS] + [file.number(_INCIDENCE, rows, incidence=True)]
    _drop_impossible(file, rows, columns)

    calendar = Calendar.of(places if rows.all() else np.where(rows, places, np.nan), days, len(keys), file.skipped)
    people, total, new, week, incidence = map(calendar.spread, columns)
    conflicts = calendar.note_conflicts(columns[-1], incidence, file.lines, file.skipped)
    if by is None and (conflicts > rows.sum() / 2 or not (people > _LARGEST_STATE).any()):
        missing = f'the column "{_DISTRICT}" or "{_STATE}" is missing, and it is not the national file'
        raise BadValue(f"{missing}. {how_to_follow(_DISTRICT)}")
    listed = [key for key, line in zip(keys, calendar.taken, strict=True) if line.any()]
    if not request.force:
        _refuse_if_cut(file, by, places, days, placed, listed)

    first, place_of = calendar.first_day, {key: place for place, key in enumerate(keys)}
    everywhere = unreported_from(_sum_of_known(new), first)
    starts = {key: _earliest(everywhere, unreported_from(new[place_of[key]], first)) for key in listed}
    sizes = {key: last_known(people[place_of[key]]) or np.nan for key in listed}
    series = {
        key: Series.of(key, first, incidence[at], starts[key], Counts(PER / sizes[key], first, new[at]))
        for key, at in place_of.items()
        if key in sizes
    }
    sums = {key: parts for key, parts in _sums(by, listed).items() if key not in series and set(parts) <= set(listed)}
    for key, parts in sums.items():
        at = [place_of[part] for part in parts]
        # A NaN in any part makes the sum NaN: no figure where a part is missing.
        summed = np.round(PER * week[at].sum(axis=0) / people[at].sum(axis=0), 1)
        size, cases = sum(sizes[part] for part in parts), new[at].sum(axis=0)
        silent = [part for part in parts if starts[part] is not None]
        matters = sum(sizes[part] for part in silent) > _NEGLIGIBLE * size
        start = _earliest(*(starts[part] for part in silent)) if matters else None
        series[key] = Series.of(
            key, first, summed, _earliest(start, unreported_from(cases, first)), Counts(PER / size, first, cases)
        )
    for key in list(series):
        if (twin := regions.twin(key)) and twin not in series:
            series[twin] = series[key]

    totals = {key: value for key in listed if (value := last_known(total[place_of[key]])) is not None}
    return Release(
        series,
        by or "national",
        calendar.last_day,
        listed,
        totals,
        sums,
        skipped=file.skipped,
        notes=unreported_note(list(starts.values())),
        understood={"date": _DATE, "region": by or "Germany", "incidence": _INCIDENCE},
    )


def _keys(by: str | None) -> list[str]:
    if by == _DISTRICT:
        return sorted([*regions.reporting_districts(), regions.BERLIN])
    return [regions.GERMANY, *(regions.states() if by else ())]


def _sums(by: str | None, listed: list[str]) -> dict[str, list[str]]:
    """Return the regions whose figure is summed from parts."""
    if by != _DISTRICT:
        return {regions.GERMANY: regions.states()} if by else {}
    parts = regions.reporting_districts()
    if regions.BERLIN in listed:
        parts = [regions.BERLIN, *(key for key in parts if key[:2] != "11")]
    return {regions.GERMANY: parts} | {state: [k for k in parts if k[:2] == state] for state in regions.states()}


def _sum_of_known(matrix: Floats) -> Floats:
    known = ~np.isnan(matrix)
    return np.where(known.any(axis=0), matrix.sum(axis=0, where=known), np.nan)


def _earliest(*days: int | None) -> int | None:
    return min((day for day in days if day is not None), default=None)


def _drop_impossible(file: Published, rows: Mask, columns: list[Floats]) -> None:
    """Discard all numbers of a row in which one number is impossible."""
    people, total, new, week, incidence = columns
    impossible = (people == 0) | (week > people) | (new > people) | (total > 10 * people)
    # A download that stops inside the last number leaves a row that looks whole.
    if len(rows) and not file.ends_in_newline and not impossible[-1]:
        impossible[-1] = abs(incidence[-1] - PER * week[-1] / people[-1]) > 0.06 + 0.01 * incidence[-1]
    file.skipped.add_rows(file.lines, rows & impossible, lambda _: "its cases do not fit its population")
    bad = np.logical_or.reduce([impossible, *map(np.isnan, columns)])
    if bad.any():
        for column in columns:
            column[bad] = np.nan


def _refuse_if_cut(
    file: Published, by: str | None, places: Floats, days: Floats, good: Mask, listed: list[str]
) -> None:
    """Refuse a file that was cut off at a line's end, which shows only in its last rows."""
    if by == _DISTRICT:
        districts = regions.reporting_districts()
        before = sum(key <= listed[-1] for key in districts)
        if before < len(districts) and len(listed) >= 0.9 * before:
            raise Implausible(
                f"it is cut short: it ends at district {listed[-1]}, {len(districts) - before} are missing"
            )
    if not good[-1]:
        return  # the last row is merely bad, and costs only itself
    if not good.all():
        places, days = places[good], days[good]
    if (days[1:] >= days[:-1]).all():
        groups = file.groups(by)[good]
        day_before = np.flatnonzero(days < days[-1])[-1:]
        fewer = len(day_before) and (days == days[-1]).sum() < (days == days[day_before[0]]).sum()
        cut = bool(fewer and groups[-1] != groups[day_before[0]])
    else:
        ends = places[1:] > places[:-1]
        in_order = (ends | ((places[1:] == places[:-1]) & (days[1:] >= days[:-1]))).all()
        cut = bool(in_order and days[-1] < np.median(days[:-1][ends]))
    if cut:
        raise Implausible(f"it is cut short: it ends in row {file.lines[-1]}, before its last day is complete")
