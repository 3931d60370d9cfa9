"""What `advisor validate` prints."""

from typing import Any

import click

from advisor.cli.output import note, shown, table


def show_all(results: dict[str, Any]) -> None:
    _show_scenarios(results["scenarios"])
    _show_claims(results["claims"])
    _show_growth(results["growth"])
    _show_appendix(results["appendix_errors"], results["appendix"])
    _show_errors(
        results["accuracy"],
        {"Method": "method", "Employees": "employees"},
        "Each method's risk ratio against the simulation, at its background-risk occupancy",
    )
    _show_errors(
        results["departments"], {"Method": "method", "Departments": "departments"}, "The same with departments"
    )
    _show_errors(
        results["endemic"],
        {"Employees": "employees", "Departments": "departments", "S": "spread"},
        "The endemic method against its simulation. This checks neither β nor the table of diseases",
    )


def _show_scenarios(rows: list[dict[str, Any]]) -> None:
    table(
        [
            "Scenario",
            "Paper: on site",
            "Ours",
            "Paper: productivity",
            "Ours",
            "Simulated risk ratio",
            "Refined: on site",
        ],
        [
            [
                row["scenario"],
                shown(row["paper_occupancy"], ".0%"),
                f"{row['background_present']}%",
                shown(row["paper_productivity"], ".0%"),
                f"{row['productivity']:.1%}",
                f"{row['simulated_risk_ratio']:.2f} ± {row['standard_error']:.2f}",
                f"{row['refined_background_present']}%",
            ]
            for row in rows
        ],
        "The 15 scenarios at the background-risk occupancy, where the risk ratio should be 1",
    )


def _show_claims(rows: list[dict[str, Any]]) -> None:
    table(
        ["Claim", "Paper", "Ours", ""],
        [
            [
                row["claim"],
                f"{row['paper']:.2f}",
                f"{row['ours']:.3f}",
                "matches" if row["matches"] else "close; see below" if row["caveat"] else "not reproduced",
            ]
            for row in rows
        ],
        "The numbers in the paper's text, to within 0.01",
    )
    for caveat in {row["caveat"] for row in rows if row["caveat"]}:
        click.echo(caveat)


def _show_growth(rows: list[dict[str, Any]]) -> None:
    days = (1, 7, 14, 28)
    table(
        ["On site", *(f"day {day}" for day in days)],
        [
            [row["present"], *(f"{row['infected'][day]:.1f} / {row['cumulative'][day]:.2f}" for day in days)]
            for row in rows
        ],
        "Scenario a without tests: infected in one outbreak (Eq. 5 to 7) / cumulative (Eq. 8 and 9)",
    )


def _show_appendix(rows: list[dict[str, Any]], cases: list[dict[str, Any]]) -> None:
    table(
        ["β", "Paper", "Ours", "Our six settings"],
        [
            [
                row["beta"],
                f"{row['paper']:.1%}",
                f"{row['ours']:.1%}",
                " ".join(f"{case['error']:.0%}" for case in cases if case["beta"] == row["beta"]),
            ]
            for row in rows
        ],
        "Appendix: mean absolute percentage error of Eq. 7 against simulated agents, on settings of our choice",
    )


def _show_errors(rows: list[dict[str, Any]], first_columns: dict[str, str], title: str) -> None:
    """Print errors against a simulation. `first_columns` maps a head to the key of a text or a range."""

    def cells(row: dict[str, Any]) -> list[object]:
        first = [row[key] for key in first_columns.values()]
        return [
            *(value if isinstance(value, str) else "{} to {}".format(*value) for value in first),
            row["profiles"],
            *(shown(row[key], ".1%") for key in ("mean_error", "worst_error", "sampling_error")),
        ]

    table([*first_columns, "Profiles", "Mean error", "Worst error", "Sampling error"], map(cells, rows), title)


def show_contacts(result: dict[str, Any]) -> None:
    table(
        ["On site", "Formula", "Played", "Error"],
        [
            [
                f"{row['occupancy']:.0%}",
                f"{row['formula']:.4f}",
                f"{row['played']:.4f} ± {row['standard_error']:.4f}",
                shown(row["error"], "+.1%"),
            ]
            for row in result["occupancies"]
        ],
        "Colleagues infected for each outside case, on measured contacts",
    )
    click.echo(
        f"\n{result['people']} people in {result['departments']} departments; those seen on a day had "
        f"{result['contacts']:.1f} contacts, and mixing was {result['mixing']:.2f}.\n"
        "This checks neither β nor the table of diseases."
    )


def show_outlook(result: dict[str, Any]) -> None:
    for reason in result["skipped"]:
        note(f"Warning: skipped {reason}")
    click.echo(
        f"On {result['fridays']} Fridays from {result['first']}, the outlook's mean absolute log error was "
        f"{result['error_with_holidays']:.3f} with school holidays and {result['error_without_holidays']:.3f} without. "
        f"The newest figure's was {result['error_of_newest']:.3f}.\n"
        f"Its range held the outcome on {result['coverage_with_holidays']:.0%} of them with school holidays, "
        f"and on {result['coverage_without_holidays']:.0%} without."
    )
    table(
        ["Part", "Best rival", "Before: ours", "Rival", "After: ours", "Rival", "Weeks after"],
        [
            [
                row["part"],
                row["rival"],
                *(shown(row[who][half], ".3g") for half in (0, 1) for who in ("ours", "theirs")),
                row["weeks_judged"],
            ]
            for row in result["trials"]
        ],
        "Rivals without holidays, chosen before July 2025 and judged after: log error, or illnesses per 100,000",
    )
    if ahead := result["weeks_ahead"]:
        _show_weeks_ahead(ahead)


def _show_weeks_ahead(result: dict[str, Any]) -> None:
    table(
        ["Weeks after the advised one", "Mean absolute log error"],
        [[weeks, shown(error, ".2f")] for weeks, error in enumerate(result["errors"])],
        f"The level's number, on {result['fridays']} Fridays of revised figures",
    )
    click.echo(
        f'\nIn {result["weeks_without_steps"]} weeks without steps, "steps are coming" was said '
        f"{result['steps_announced']} times, and was right {result['announced_and_came']} times. "
        f"Steps came {result['steps_came']} times."
    )
