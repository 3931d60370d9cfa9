"""Runs one cycle. Each step asks the database what is due, so a cycle can run at any time, or in parallel."""

from contextlib import AbstractContextManager, closing, nullcontext, suppress
from typing import TYPE_CHECKING

from advisor.cycle.alerts import alert_operator
from advisor.cycle.collect import collect
from advisor.cycle.overviews import queue_overviews
from advisor.cycle.report import CycleReport, complete_report
from advisor.cycle.tidying import tidy_up
from advisor.health import check_health, clock_finding
from advisor.incidence.fetching import Fetched
from advisor.progress import Progress, no_progress
from advisor.service import Service
from advisor.store import clock_readings, damage, last_cycle, outbox, overviews, schedule, state
from advisor.store.clock_readings import Readings
from advisor.store.damaged_cells import DamagedValue
from advisor.store.opening import require_same_schema

if TYPE_CHECKING:
    from advisor.cycle.pool import Pool


def run_cycle(service: Service, progress: Progress = no_progress, by_daemon: bool = False) -> CycleReport:
    """Fetch the figures, advise the organizations and deliver the mail, each as far as it is due."""
    readings = _read_the_clock(service)
    if readings.contradict(service.clock.now()):
        return CycleReport(problems=[clock_finding(readings, service.clock.now()).text])

    damage.review(service.database, service.clock.now(), is_idle=True)
    report = CycleReport(fetched=_fetch(service, progress))
    now = service.clock.now()
    due = _due(service)
    with _pool_for(service, len(due)) as pool:  # its processes start while the advice is computed
        _advise(service, due, pool, report, progress)
        queue_overviews(service, now, looked_at={which for which, _ in due})
        if readings.confirmed:
            tidy_up(service, readings.confirmed)
        could_send = _deliver(service, pool, report, progress)

    if service.settings.channels:
        _post(service, report, by_daemon)
    last_cycle.record(service.database, service.clock.now(), by_daemon)
    health = check_health(service)
    if alert_operator(service, health) and could_send:
        _deliver(service, None, report, no_progress)
    complete_report(report, service, health, any_was_due=bool(due))
    return report


def _fetch(service: Service, progress: Progress) -> list[Fetched]:
    advance = progress("Fetching", 1)
    fetched = collect(service)
    advance(1)
    return fetched


def _due(service: Service) -> list[tuple[int, int]]:
    """Return the organizations that are due. If there is any work, all rows are first checked for damage."""
    now = service.clock.now()
    with service.database.read() as db:
        if not (schedule.due_sizes(db, now) or outbox.any_ready(db, now, None) or overviews.due(db, now)):
            return []
    damage.review(service.database, now)
    with service.database.read() as db:
        return schedule.due_sizes(db, now)


def _pool_for(service: Service, expected: int) -> AbstractContextManager["Pool | None"]:
    if not expected:
        return nullcontext()
    from advisor.cycle.pool import Pool

    return closing(Pool(service, expected))


def _advise(
    service: Service, due: list[tuple[int, int]], pool: "Pool | None", report: CycleReport, progress: Progress
) -> None:
    if due:
        from advisor.cycle.advise import advise  # an idle cycle loads no numpy

        result = advise(service, due, progress("Advising", len(due)), pool)
        report.advised, report.no_data = result.advised, result.no_data


def _deliver(service: Service, started: "Pool | None", report: CycleReport, progress: Progress) -> bool:
    """Deliver the mail that is ready. Return False if none can be sent."""
    with service.database.read() as db:
        if not (ready := outbox.count_ready(db, service.clock.now())):
            return True
        try:
            state.stored_secret(db)
        except DamagedValue:  # no link can be signed. The health check reports it
            return False
    from advisor.cycle.deliver import deliver

    with nullcontext(started) if started and started.processes else _pool_for(service, ready) as pool:
        assert pool
        result = deliver(service, pool, progress("Sending", ready))
    report.sent += result.sent
    report.failed += result.failed
    report.problems += result.errors
    report.warnings += result.warnings
    return not result.outage


def _post(service: Service, report: CycleReport, by_daemon: bool) -> None:
    """Post to the chat channels. A daemon leaves the rest to its next cycle as soon as there is mail to see to."""
    from advisor.cycle.posts import post_notices  # only a service with channels loads it

    def mail_is_due() -> bool:
        now = service.clock.now()
        with service.database.read() as db:
            return by_daemon and (outbox.any_ready(db, now, None) or bool(schedule.due_sizes(db, now)))

    with suppress(DamagedValue):  # no link can be signed. The health check reports it
        with service.database.read() as db:
            state.stored_secret(db)
        report.warnings += post_notices(service, mail_is_due)


def _read_the_clock(service: Service) -> Readings:
    now = service.clock.now()
    with service.database.read() as db:
        require_same_schema(db)
        readings = clock_readings.read(db)
    if not readings.are_outdated(now):
        return readings
    damage.review(service.database, now)  # twice a day, because damage can keep an organization from being due
    with service.database.write() as db:
        return clock_readings.note(db, now)
