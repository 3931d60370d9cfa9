"""`advisor fetch`."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import date
from typing import TYPE_CHECKING, Any

import click

from advisor.cli import options
from advisor.cli.output import note, print_json, progress_bars, table
from advisor.errors import InputError

if TYPE_CHECKING:
    from advisor.incidence.fetching import Fetched
    from advisor.service import Service

_REGIONS_SHOWN = 30


@click.command()
@click.argument("sources", nargs=-1)
@click.option("--all", "every_source", is_flag=True, help="Try every source. With --dry-run, print one line for each.")
@click.option("--force", is_flag=True, help="Accept a release that was refused, and figures that were held back.")
@click.option("--dry-run", is_flag=True, help="Show what is understood, and store nothing.")
@options.now
@options.as_json
def fetch(
    sources: tuple[str, ...], every_source: bool, force: bool, dry_run: bool, now: str | None, as_json: bool
) -> None:
    """Fetch sources, due or not. Without names: those that organizations need.

    Example: advisor fetch --all --dry-run
    """
    from advisor import health
    from advisor.incidence import needs

    if every_source and sources:
        raise InputError("cannot be combined with names of sources", "--all")
    service = options.service(now)
    if every_source:
        sources = tuple(service.settings.sources)
    if sources:
        named = (name for source in sources for name in service.settings.fetched_for(service.source_name(source)))
        rounds: Iterable[Iterable[str]] = [dict.fromkeys(named)]
    else:
        rounds = needs.sources_in_rounds(service.fetching, needs.needs_of_organizations(service.fetching))
    results = []
    for names in rounds:
        for name in names:
            with progress_bars() as begin:
                begin(f"Fetching {name}", 0)
                results.append(_understood(service, name, force) if dry_run else _fetched(service, name, force))
            _report(results[-1], dry_run, as_json, in_one_line=every_source)
        if dry_run and all(result.get("current") for result in results):
            break  # nothing was stored, so the database cannot tell that no fallback is needed
    if not results:
        note("No organization needs a source yet. Name one, as in `advisor fetch rki`.")
    if as_json:
        print_json(results)

    failed = {result["source"] for result in results if result["error"]}
    if failed and not (sources or dry_run):  # a failure that a fallback covers is only a warning
        failed -= {source.name for source in health.check_health(service).sources if source.covered}
    click.get_current_context().exit(int(bool(failed)))


def _fetched(service: "Service", name: str, force: bool) -> dict[str, Any]:
    from advisor.incidence import fetching

    return asdict(fetching.fetch(service.fetching, name, force))


def _report(result: dict[str, Any], dry_run: bool, as_json: bool, in_one_line: bool) -> None:
    from advisor.incidence.fetching import Fetched

    if dry_run and in_one_line and not as_json:
        click.echo(_trial_line(result))
    elif result["error"]:
        note(f"Source {result['source']} failed: {result['error']}")
    elif dry_run and not as_json:
        _show(result)
    elif not as_json:
        click.echo(fetched_line(Fetched(**result)))
    for warning in () if dry_run else result["warnings"]:
        note(f"Warning: source {result['source']}: {warning}")


def fetched_line(fetched: "Fetched") -> str:
    detail = (
        f" {fetched.regions} region{'s' * (fetched.regions != 1)}, up to {fetched.newest}" if fetched.newest else ""
    )
    return f"{fetched.source}: {fetched.outcome}{detail}"


def _understood(service: "Service", name: str, force: bool) -> dict[str, Any]:
    from advisor.incidence.fetching import failure_reason
    from advisor.incidence.reading import read

    try:
        reading = read(service.fetching, name, {}, force)
    except Exception as error:  # one source must not stop the trial of the others
        return {"source": name, "error": failure_reason(name, error)}
    found = [
        (key if service.settings.sources[name].feed.regions != "own" else series.name, series)
        for key, series in reading.history.sound.items()
        if len(series.days)
    ]
    if not found:
        return {"source": name, "error": "; ".join(["it gives no usable figure", *reading.warnings(3)])}
    max_age = service.settings.sources[name].max_age(reading.release.weekly)
    return {
        "source": name,
        "error": None,
        "understood": reading.release.understood,
        "current": service.clock.today().toordinal() - reading.newest_day <= max_age,
        "first": date.fromordinal(min(int(series.days[0]) for _, series in found)).isoformat(),
        "newest": [
            {
                "region": region,
                "date": date.fromordinal(int(series.days[-1])).isoformat(),
                "incidence": float(series.values[-1]),
            }
            for region, series in found
        ],
        "warnings": reading.warnings(200),
    }


def _trial_line(result: dict[str, Any]) -> str:
    if result["error"]:
        return f"{result['source']}: failed: {result['error']}"
    newest = max(latest["date"] for latest in result["newest"])
    return f"{result['source']}: figures up to {newest}" + ("" if result["current"] else ", too old for advice")


def _show(result: dict[str, Any]) -> None:
    newest = result["newest"]
    span = f"{result['first']} to {max(latest['date'] for latest in newest)}"
    facts = [*result["understood"].items(), ("regions", len(newest)), ("figures", span)]
    table(["What", "Understood as"], facts, f"{result['source']} (dry run: nothing was stored)")
    title = "Newest figures" + f" of the first {_REGIONS_SHOWN} regions; --json has all" * (
        len(newest) > _REGIONS_SHOWN
    )
    rows = [[latest["region"], latest["date"], f"{latest['incidence']:.1f}"] for latest in newest[:_REGIONS_SHOWN]]
    table(["Region", "Date", "Incidence"], rows, title)
    for warning in result["warnings"]:
        click.echo(f"Warning: {warning}")


COMMANDS = [fetch]
