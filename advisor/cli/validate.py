"""`advisor validate`."""

from pathlib import Path
from typing import Any

import click

from advisor.cli import options
from advisor.cli.output import print_json, progress_bars, shown, table


@click.command()
@click.option(
    "--figures", type=click.Path(path_type=Path, file_okay=False), metavar="FOLDER", help="Draw the figures into it."
)
@click.option(
    "--profiles", type=click.IntRange(1, 10_000), default=100, show_default=True, help="Random ones for each size."
)
@click.option(
    "--outbreaks", type=click.IntRange(100, 10**6), default=20_000, show_default=True, help="For each simulated value."
)
@options.seed
@options.as_json
def validate(figures: Path | None, profiles: int, outbreaks: int, seed: int, as_json: bool) -> None:
    """Compute the paper's results, and compare with the simulation.

    Example: advisor validate --figures figures
    """
    from advisor.charts import files
    from advisor.validation import accuracy, appendix, scenarios
    from advisor.validation.figures import figures as charts

    if figures:
        figures.mkdir(parents=True, exist_ok=True)
    plans = scenarios.scenario_plans()
    with progress_bars() as begin:
        advance = begin("Simulating", profiles * len(accuracy.SIZES) * len(accuracy.METHODS))
        curves = appendix.comparisons(outbreaks // 10, seed)  # without tests, each outbreak runs for 29 days
        results = {
            "scenarios": scenarios.scenarios(plans, outbreaks, seed),
            "claims": scenarios.claims(plans),
            "growth": scenarios.growth(plans["a"]),
            "appendix": curves,
            "appendix_errors": appendix.mean_errors(curves),
            "accuracy": [
                accuracy.accuracy(method, sizes, profiles, outbreaks, seed, advance)
                for sizes in accuracy.SIZES
                for method in accuracy.METHODS
            ],
        }
    if figures:
        for name, chart in charts(plans, results):
            files.save(chart, figures / f"{name}.png")
    if as_json:
        print_json(results)
    else:
        _show(results)
        if figures:
            click.echo(f"\nThe figures are in {figures}.")


def _show(results: dict[str, Any]) -> None:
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
            for row in results["scenarios"]
        ],
        "The 15 scenarios at the background-risk occupancy, where the risk ratio should be 1",
    )
    table(
        ["Claim", "Paper", "Ours", ""],
        [
            [
                row["claim"],
                f"{row['paper']:.2f}",
                f"{row['ours']:.3f}",
                "matches" if row["matches"] else "not reproduced",
            ]
            for row in results["claims"]
        ],
        "The numbers in the paper's text, to within 0.01",
    )
    days = (1, 7, 14, 28)
    table(
        ["On site", *(f"day {day}" for day in days)],
        [
            [row["present"], *(f"{row['infected'][day]:.1f} / {row['cumulative'][day]:.2f}" for day in days)]
            for row in results["growth"]
        ],
        "Scenario a without tests: infected in one outbreak (Eq. 5 to 7) / cumulative (Eq. 8 and 9)",
    )
    table(
        ["β", "Paper", "Ours", "Our six settings"],
        [
            [
                row["beta"],
                f"{row['paper']:.1%}",
                f"{row['ours']:.1%}",
                " ".join(f"{each['error']:.0%}" for each in results["appendix"] if each["beta"] == row["beta"]),
            ]
            for row in results["appendix_errors"]
        ],
        "Appendix: mean absolute percentage error of Eq. 7 against simulated agents, on settings of our choice",
    )
    table(
        ["Method", "Employees", "Profiles", "Mean error", "Worst error", "Sampling error"],
        [
            [
                row["method"],
                "{} to {}".format(*row["employees"]),
                row["profiles"],
                *(shown(row[key], ".1%") for key in ("mean_error", "worst_error", "sampling_error")),
            ]
            for row in results["accuracy"]
        ],
        "Each method's risk ratio against the simulation, at its background-risk occupancy",
    )


COMMANDS = [validate]
