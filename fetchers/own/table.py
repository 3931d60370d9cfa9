"""Anybody's table of incidences, new cases or cumulative cases."""

from datetime import date

import numpy as np

from fetchers.daily import Calendar, last_known, unreported_from, unreported_note
from fetchers.errors import BadValue, counted
from fetchers.options import TableOptions
from fetchers.own.cumulative import doubt_if_cumulative
from fetchers.own.layout import Layout, check_alignment, find_layout, is_column_name
from fetchers.own.long_form import LongForm, read_long_form
from fetchers.own.unit import check_period, check_unit, implied_unit
from fetchers.own.windows import from_counts, from_totals, incidence_over_window
from fetchers.release import PER, Counts, Release, Request, Series
from fetchers.tables.columns import Floats, Skipped
from fetchers.tables.reader import read_table
from fetchers.tables.text import column_letters, text_of


def read(request: Request) -> Release:
    options, skipped = request.options, Skipped()
    table = read_table(
        request.get(""),
        lambda cell: is_column_name(cell, options),
        sheet=options.sheet,
        path=options.records,
        encoding=options.encoding,
        dated=True,
        has_date_column=bool(options.date_column),
    )
    layout = find_layout(table, options)
    _refuse_misplaced_options(layout, options)
    rows = read_long_form(table, layout, request, skipped)
    check_alignment(table, layout)
    weekly = rows.numbered_weeks or layout.week_starting or _spaced_by_weeks(rows.days, options)
    if layout.week_starting and not rows.numbered_weeks:
        rows.days += 6
        rows.days[rows.days > request.today.toordinal()] = np.nan  # the week is not over
    calendar, values, repeats = _by_region_and_day(rows, layout, request, skipped)
    release = Release(
        {},
        options.describe() + "".join(f" {name}" for name in rows.look_alikes),
        int(np.nanmax(rows.days[calendar.usable])),
        list(rows.names),
        weekly=weekly,
        window_days=options.window_days,
        skipped=skipped,
        notes=[*rows.notes, *repeats, *_notes_on_dates(rows, calendar, layout, options, weekly)],
        understood={"format": table.form, **layout.describe(table.header), "period": "week" if weekly else "day"},
        rows_read=int(np.count_nonzero(~np.isnan(rows.values))),
        progress={"look_alikes": rows.look_alikes} if rows.look_alikes else {},
    )
    if layout.measure == "incidence":
        header = "" if layout.date is None or layout.regions_across else text_of(table.header[layout.values[0]])
        _add_incidences(release, rows, calendar, values, (header, table.title), options)
    else:
        if layout.measure == "cases" and options.cases_column is None and not options.values:
            release.notes += doubt_if_cumulative(values, weekly)
        _add_counted(release, rows, calendar, values, layout.measure, options)
    if options.unfinished_days:
        first_unfinished = calendar.last_day - options.unfinished_days + 1
        release.series = {key: series.until(first_unfinished) for key, series in release.series.items()}
    return release


def _refuse_misplaced_options(layout: Layout, options: TableOptions) -> None:
    if layout.measure == "incidence" and options.window_days != 7:
        raise BadValue("window_days applies to counts of cases, but it holds incidences")
    if layout.measure == "incidence" and options.repeated:
        raise BadValue('repeated = "sum" applies to counts of cases, but it holds incidences')
    if layout.measure != "incidence" and options.per:
        raise BadValue("per applies to incidences, but it holds counts of cases")


def _by_region_and_day(
    rows: LongForm, layout: Layout, request: Request, skipped: Skipped
) -> tuple[Calendar, Floats, list[str]]:
    """Lay the rows out as a matrix. Return its calendar, its values, and a note on repeated dates."""
    options, counts_cases = request.options, layout.measure != "incidence"
    # In a case log, a day without rows has no cases, up to yesterday.
    is_case_log = options.missing_days == "zero" and counts_cases
    until = min(request.as_of, request.today).toordinal() - 1 if is_case_log else 0
    calendar = Calendar.of(rows.places, rows.days, len(rows.names), skipped, until)
    if options.repeated:
        return calendar, calendar.summed(rows.values), []
    values, to_add_up = calendar.spread(rows.values), ', or repeated = "sum" to add them up' * counts_cases
    conflicts = calendar.note_conflicts(rows.values, values, rows.lines, skipped)
    if conflicts > max(calendar.usable.sum() / 2, 4):
        raise BadValue(
            f"most dates are repeated with different values; set region_column, filter or revision_column{to_add_up} "
            f"({skipped.reasons[-1]})"
        )
    note = f"some dates are repeated; rows that agree count once. Leave it so{to_add_up}"
    if conflicts:
        note = (
            f"{counted(conflicts, 'row')} repeat a date with different values, so those dates have no figure. "
            f"If they are revisions, set revision_column; otherwise set region_column or filter{to_add_up}"
        )
    return calendar, values, [note] if calendar.repeated else []


def _notes_on_dates(
    rows: LongForm, calendar: Calendar, layout: Layout, options: TableOptions, weekly: bool
) -> list[str]:
    notes = []
    if weekly and not options.period and _all_mondays(rows.days[calendar.usable]):
        notes.append(
            "all its dates are Mondays, and each is read as the last day of its week. "
            'If they begin their weeks, set period = "week_starting"; if not, period = "week_ending"'
        )
    if rows.numbered_weeks and layout.weeks == "iso" and not options.weeks and options.country.startswith("US"):
        notes.append(
            "its weeks are read as ISO weeks, but American tables usually count from Sunday to Saturday. "
            'If this one does, set weeks = "mmwr"; if not, weeks = "iso"'
        )
    if layout.undated:
        letters = ", ".join(map(column_letters, layout.undated[:20]))
        notes.append(f"figures without a date above them are left out, in the columns {letters}")
    return notes


def _add_incidences(
    release: Release,
    rows: LongForm,
    calendar: Calendar,
    values: Floats,
    headings: tuple[str, str],
    options: TableOptions,
) -> None:
    """`headings` are the column's header and the table's title."""
    if not options.unit:
        implied = None if rows.cases is None else implied_unit(calendar, values, rows.cases, rows.people)
        release.notes += [*check_period(headings[0], options.per), *check_unit(*headings, implied, options.per)]
    for place, (key, name) in enumerate(rows.names.items()):
        release.series[key] = Series.of(name, calendar.first_day, values[place] * (PER / (options.per or PER)))


def _add_counted(
    release: Release, rows: LongForm, calendar: Calendar, values: Floats, measure: str, options: TableOptions
) -> None:
    step, zero = 7 if release.weekly else 1, options.missing_days == "zero"
    if options.window_days % step:
        raise BadValue("window_days must be a multiple of 7 for weekly counts")
    people, absent = calendar.spread(rows.people), ~calendar.taken
    if options.repeated:  # the rows of a day give one population, or each that of its age group
        people = np.where(np.isnan(people), calendar.summed(rows.people), people)
    starts, gaps, corrections, glitches = [], 0, 0, 0
    for place, (key, name) in enumerate(rows.names.items()):
        given = np.flatnonzero(~absent[place])
        if not len(given):
            continue
        offset = int(given[-1]) % step
        line, missing = values[place, offset::step], absent[place, offset::step]
        new = (from_totals if measure == "total" else from_counts)(line, missing, zero)
        corrections, glitches = corrections + new.corrections, glitches + int(new.off.sum())
        gaps += 0 if zero else int(missing[int(given[0]) // step : int(given[-1]) // step].sum())
        figures = np.full(calendar.shape[1], np.nan)
        figures[offset::step] = incidence_over_window(
            new, people[place, offset::step], options.window_days // step, options.window_days, zero
        )
        if (impossible := figures > PER).any():
            figures[impossible] = np.nan
            release.notes.append(
                f"{name}: more cases than people in {counted(int(impossible.sum()), 'window')}; "
                "is the population right?"
            )
        starts.append(None if zero or release.weekly else unreported_from(new.counts, calendar.first_day))
        one_case = 7 * PER / options.window_days / (last_known(people[place]) or np.nan)
        counts = Counts(one_case, calendar.first_day, None if release.weekly else new.counts)
        release.series[key] = Series.of(name, calendar.first_day, figures, starts[-1], counts)
        if measure == "total" and (total := last_known(line)) is not None:
            release.totals[key] = total
    if measure == "cases":
        # By day, so that a file which rolls on, or has one bad row, loses nothing by that.
        sums = np.where(absent, 0, values).sum(axis=0)
        for day in np.flatnonzero(~np.isnan(sums) & (zero | ~absent.all(axis=0))).tolist():
            release.totals[str(date.fromordinal(calendar.first_day + day))] = float(sums[day])

    release.notes += unreported_note(starts)
    unit = "week" if release.weekly else "day"
    if gaps:
        release.notes.append(
            f"{counted(gaps, unit)} {'is' if gaps == 1 else 'are'} absent, and a window with one gives no figure; "
            'if absent means no cases, set missing_days = "zero"'
        )
    if corrections:
        what = "the cumulative count falls" if measure == "total" else "the count is far below zero"
        effect = "it then counts as no cases" if zero and measure == "total" else "a window with one gives no figure"
        release.notes.append(f"{what} on {counted(corrections, unit)}; {effect}")
    if glitches:
        where = f"the cumulative count dips or spikes on {counted(glitches, unit)}"
        release.notes.append(f"{where}; a window that starts or ends there gives no figure")


def _spaced_by_weeks(days: Floats, options: TableOptions) -> bool:
    if options.period or options.missing_days == "zero":  # two Mondays in a case log make no weekly table
        return options.period == "week_ending"
    steps = np.diff(np.unique(days[~np.isnan(days)]))
    return bool(len(steps) and (steps % 7 == 0).mean() > 0.8)


def _all_mondays(days: Floats) -> bool:
    return all(date.fromordinal(int(day)).weekday() == 0 for day in np.unique(days))
