"""`advisor validate`."""

from pathlib import Path
from typing import Any

import click

from advisor.cli import options
from advisor.cli.output import print_json, progress_bars
from advisor.cli.validate_tables import show_all, show_contacts, show_outlook
from advisor.errors import InputError


@click.command()
@click.option(
    "--figures", type=click.Path(path_type=Path, file_okay=False), metavar="FOLDER", help="Draw the figures into it."
)
@click.option(
    "--profiles", type=click.IntRange(1, 10_000), default=100, show_default=True, help="Random ones for each size."
)
@click.option(
    "--outbreaks",
    type=click.IntRange(100, 10**6),
    default=20_000,
    show_default=True,
    help="For each simulated value; more where infections are rare.",
)
@click.option(
    "--contacts-file",
    type=options.FILE,
    metavar="FILE",
    help="Instead, play outbreaks on these rows of seconds and two people.",
)
@click.option(
    "--departments-file", type=options.FILE, metavar="FILE", help="With it: rows of a person and a department."
)
@click.option(
    "--outlook",
    type=options.FILE,
    metavar="FILE",
    help="Instead, backtest the outlook on the columns published, week, ARE_15-34 and ARE_35-59.",
)
@options.seed
@options.as_json
def validate(
    figures: Path | None,
    profiles: int,
    outbreaks: int,
    contacts_file: Path | None,
    departments_file: Path | None,
    outlook: Path | None,
    seed: int,
    as_json: bool,
) -> None:
    """Compute the paper's results, and compare each method with its simulation.

    Example: advisor validate --figures figures
    """
    from advisor.validation.contact_files import read_measured
    from advisor.validation.contacts import on_measured_contacts
    from advisor.validation.outlook import backtest

    if bool(contacts_file) != bool(departments_file):
        raise InputError("--contacts-file and --departments-file go together")
    results: dict[str, Any] = {}
    if contacts_file and departments_file:
        results["contacts"] = on_measured_contacts(read_measured(contacts_file, departments_file), outbreaks, seed)
    if outlook:
        results["outlook"] = backtest(options.service(), outlook)
    if figures or not results:
        results |= _methods(figures, profiles, outbreaks, seed)
    if as_json:
        print_json(results)
        return
    if "scenarios" in results:
        show_all(results)
    for name, show in (("contacts", show_contacts), ("outlook", show_outlook)):
        if name in results:
            show(results[name])
    if figures:
        click.echo(f"\nThe figures are in {figures}.")


def _methods(figures: Path | None, profiles: int, outbreaks: int, seed: int) -> dict[str, Any]:
    from advisor.charts import files
    from advisor.validation import accuracy, appendix, endemic, scenarios, wave_departments
    from advisor.validation.paper_charts import paper_charts

    if figures:
        figures.mkdir(parents=True, exist_ok=True)
    plans = scenarios.scenario_plans()
    with progress_bars() as begin:
        trials = (len(accuracy.SIZES) + 1) * len(accuracy.METHODS) + len(endemic.SITES)
        advance = begin("Simulating", profiles * trials)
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
            "departments": [
                wave_departments.department_accuracy(method, profiles, outbreaks, seed, advance)
                for method in accuracy.METHODS
            ],
            "endemic": [endemic.endemic_accuracy(site, profiles, outbreaks, seed, advance) for site in endemic.SITES],
        }
    if figures:
        for name, chart in paper_charts(plans, results):
            files.save(chart, figures / f"{name}.png")
    return results


COMMANDS = [validate]
