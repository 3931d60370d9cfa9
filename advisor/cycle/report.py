"""The report of one cycle: what it did, and which problems and warnings the operator should see."""

from dataclasses import dataclass, field

from advisor.domain.findings import Health
from advisor.health import EMPTY_DATABASE, calendar_warnings
from advisor.incidence.fetching import Fetched
from advisor.service import Service
from advisor.store import deliveries, organizations


@dataclass
class CycleReport:
    fetched: list[Fetched] = field(default_factory=list)
    advised: int = 0
    no_data: int = 0
    sent: int = 0
    failed: int = 0
    pending: int = 0
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def complete_report(report: CycleReport, service: Service, health: Health, any_was_due: bool) -> None:
    """Add the findings of the health check, and call the heartbeat if there is no problem.

    A warning is added only in a cycle that did the work that it is about, so that idle cycles do not repeat it.
    """
    with service.database.read() as db:
        report.pending, is_empty = deliveries.backlog(db).pending, not organizations.count(db)
    report.problems += health.problems
    if report.fetched:
        report.warnings += _source_warnings(report.fetched, health)
    if any_was_due or report.problems:
        report.warnings += [finding.text for finding in health.findings if finding.kind == "damaged"]
    if report.advised:
        report.warnings += calendar_warnings(service, health)
    if is_empty:  # as after a volume was not mounted
        report.warnings.append(EMPTY_DATABASE.format(service.database.place))
    elif service.settings.heartbeat_url and not report.problems and not service.stopping.is_set():
        from advisor.cycle.heartbeat import call_heartbeat

        report.warnings += call_heartbeat(service)


def _source_warnings(all_fetched: list[Fetched], health: Health) -> list[str]:
    dormant = {source.name for source in health.sources if source.state == "dormant"}
    in_use = [fetched for fetched in all_fetched if fetched.source not in dormant]
    of_releases = [f"source {fetched.source}: {text}" for fetched in in_use for text in fetched.warnings]
    of_sources = [finding for finding in health.findings if finding.key.startswith("source")]
    return of_releases + [finding.text for finding in of_sources if not finding.problem]
