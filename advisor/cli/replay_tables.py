"""Prints a replay, or two of them side by side."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import click

from advisor.cli.output import incidence, on_site, shown, table
from advisor.words.fields import steps_as_text

if TYPE_CHECKING:
    from advisor.answers.replay import Replay

_POLICIES = {
    "advice": "following the advice",
    "usual": "the usual week",
    "everybody": "everybody on site",
    "half": "always half",
}
_WITHOUT_ADVICE = {"closed": "closed", "no_data": "no figure"}
_GROSS_AND_NET = "Gross is the work that is lost by staying away. Net also counts the work that fewer infections save."
_COUNTED_ON_SUNDAYS = "These infections follow from the figure of each week's Sunday, so they differ from the totals."
Cells = dict[str, Any]  # one row, by the heads of its columns


def show_replay(result: "Replay") -> None:
    _table(_weeks(result))
    _show_totals({"": result})


def show_side_by_side(stored: "Replay", changed: "Replay") -> None:
    rows = []
    for old, new in zip(_weeks(stored), _weeks(changed), strict=True):
        row = {"Week of": new["Week of"]}
        for head in ("Incidence", "Figure", "On site", "Steps", "Infections"):
            if head in old or head in new:
                row |= {f"{head}, stored": old.get(head), f"{head}, changed": new.get(head)}
        rows.append(row)
    _table(_with_equal_figures_merged(rows), "Week by week")
    _show_totals({", as stored": stored, ", with the changes": changed})


def _with_equal_figures_merged(rows: list[Cells]) -> list[Cells]:
    """Show the figure only once if the changes have left it as it was."""
    for head in ("Incidence", "Figure"):
        old, new = f"{head}, stored", f"{head}, changed"
        if all(row.get(old) == row.get(new) for row in rows):
            rows = [{head if key == old else key: cell for key, cell in row.items() if key != new} for row in rows]
    return rows


def _weeks(result: "Replay") -> list[Cells]:
    rows, has_steps, only_levels = [], result.has_steps, result.gives_only_levels
    for week, own in zip(result.weeks, result.following, strict=True):
        row = {"Week of": week["week_start"], "Figure of": week["data_date"]}
        present = on_site(week) or _WITHOUT_ADVICE[week["state"]]
        if only_levels:
            row |= {"Figure": incidence(week), "Level": week["level"], "On site": present}
        else:
            row |= {
                "Incidence": incidence(week),
                "On site": on_site(week),
                "Limited by": week["limited_by"] or _WITHOUT_ADVICE[week["state"]],
                "Productivity": shown(own.productivity if own else None, ".1%"),
                "Infections": shown(own.infections if own else None, ".2f"),
                "Sick days": shown(own.sick_days if own else None, ".2f"),
            }
        rows.append(row | {"Steps": steps_as_text(week)} if has_steps or only_levels else row)
    return rows


def _show_totals(results: Mapping[str, "Replay"]) -> None:
    """Print the totals of one or two replays. Each key is the text that tells its replay from the other."""
    with_totals = {which: result for which, result in results.items() if not result.gives_only_levels}
    has_net = any(result.totals["advice"]["net_working_days_lost"] is not None for result in with_totals.values())
    rows = [
        _total(name + which, result.totals[policy], has_net)
        for policy, name in _POLICIES.items()
        for which, result in with_totals.items()
        if policy in result.worth_comparing
    ]
    if rows:
        _table(rows, "Totals, over the open weeks with a figure")
    if has_net:
        click.echo(f"\n{_GROSS_AND_NET}")
    for which, result in results.items():
        if result.gives_only_levels:
            advised = [steps_as_text(week) for week in result.weeks if week["level"]]
            with_steps = len(advised) - advised.count("none")
            click.echo(f"\nOf {len(result.weeks)} weeks{which}, {len(advised)} had a level and {with_steps} had steps.")
    _show_hindsight(with_totals)


def _total(policy: str, total: Mapping[str, float | None], has_net: bool) -> Cells:
    row = {
        "Policy": policy,
        "Weeks": total["weeks"],
        "Expected infections": shown(total["infections"], ".1f"),
        "Mean productivity": shown(total["productivity"], ".1%"),
        "Sick days": shown(total["sick_days"], ".0f"),
        "Working days lost, gross": _days_lost(total["working_days_lost"]),
    }
    return row | {"Working days lost, net": _days_lost(total["net_working_days_lost"])} if has_net else row


def _show_hindsight(results: Mapping[str, "Replay"]) -> None:
    from advisor.words.hindsight import hindsight_in_words
    from advisor.words.macros import Macros

    words, was_compared = Macros("en", ""), False
    if any(result.exceeds_the_staff for result in results.values()):
        click.echo(words.hindsight.no_immunity())
    for which, result in results.items():
        if result.hindsight and result.hindsight.was_restricted:
            click.secho(f"\n{words.hindsight.title()}{which}", bold=True)
            click.echo("\n".join(hindsight_in_words(words, result.hindsight, result.employees)))
            was_compared = True
    if was_compared:
        click.echo(f"{_COUNTED_ON_SUNDAYS}\n{words.hindsight.is_hindsight()}")


def _days_lost(days: float | None) -> str | None:
    return f"none; {-days:.0f} gained" if days and round(days) < 0 else shown(days and abs(days), ".0f")


def _table(rows: list[Cells], title: str = "") -> None:
    table(list(rows[0]), [list(row.values()) for row in rows], title)
