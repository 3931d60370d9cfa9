"""Saves an organization that the operator has added or edited, by command or in the admin's form."""

from advisor.domain.organization import Organization
from advisor.service import Service
from advisor.store import damage, organizations
from advisor.store.repair import repairing


def save_organization(service: Service, old: Organization | None, new: Organization) -> Organization:
    """Save an organization and return it as stored. This clears its damage warnings, and mails a corrected address."""

    def save() -> Organization:
        with service.database.write() as db:
            which = organizations.save(db, old, new, service.clock.now())
            damage.mend_organization(db, which)
            return organizations.by_ids(db, [which])[which]

    stored = repairing(service.database, service.clock.now(), save)
    if old:
        # imported late: it loads the model, which adding does not need
        from advisor.answers.resend import queue_for_corrected_address

        queue_for_corrected_address(service, old, stored)
    return stored
