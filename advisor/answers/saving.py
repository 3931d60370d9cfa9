"""Saving an organization on purpose, by command or in the admin's form."""

from advisor.domain.organization import Organization
from advisor.service import Service
from advisor.store import damage, organizations


def save_organization(service: Service, old: Organization | None, new: Organization) -> Organization:
    """Returns it as it is stored. That ends its warnings of damage, and mails a corrected address."""
    with service.database.write() as db:
        which = organizations.save(db, old, new, service.clock.now())
        stored = organizations.by_ids(db, [which])[which]
        damage.mend_organization(db, which)
    if old:
        from advisor.answers.resend import queue_for_corrected_address  # it loads the model, which adding does without

        queue_for_corrected_address(service, old, stored)
    return stored
