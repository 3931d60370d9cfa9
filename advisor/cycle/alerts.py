"""Queues the operator's mail about new problems, and about sources that have recovered."""

from advisor.domain.findings import Health
from advisor.incidence.source_health import recovered_sources
from advisor.service import Service
from advisor.store import outbox, state
from advisor.store.outbox import Delivery


def alert_operator(service: Service, health: Health) -> bool:
    """Queue what the operator has not heard yet, and return whether there was anything."""
    mail = service.settings.mail
    current = {finding.key: finding.text for finding in (*health.findings, *health.notices) if finding.alert}
    with service.database.read() as db:
        if not mail.operator or service.stopping.is_set() or state.alerted(db) == current.keys():
            return False
    with service.database.write() as db:
        before = state.replace_alerted(db, current)
        alerts = []
        if problems := [text for key, text in current.items() if key not in before]:
            alerts.append(Delivery(kind="operator", recipient=mail.operator_address, payload={"problems": problems}))
        if sources := recovered_sources(health, solved=before - current.keys()):
            alerts.append(Delivery(kind="recovered", recipient=mail.operator_address, payload={"sources": sources}))
        if alerts:
            outbox.enqueue(db, alerts, mail.domain, service.clock.now())
    return bool(alerts)
