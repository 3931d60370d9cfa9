"""Saves organizations that the operator has added or edited: by command, in the admin's form, or by import."""

from collections.abc import Sequence

from advisor.domain.organization import Organization
from advisor.service import Service
from advisor.store import damaged_weeks, organizations
from advisor.store.database import chunks
from advisor.store.this_week import this_weeks


def save_organization(service: Service, old: Organization | None, new: Organization) -> Organization:
    """Save an organization and return it as stored. This clears its damage warnings, and mails a corrected address."""
    with service.database.write() as db:
        which = organizations.save(db, old, new, service.clock.now())
        damaged_weeks.mend_organization(db, which)
        stored = organizations.by_ids(db, [which])[which]
    _mail_corrected_addresses(service, [(old, stored)] if old else [])
    return stored


def save_imported(
    service: Service, added: Sequence[Organization], changed: Sequence[tuple[Organization, Organization]]
) -> list[Organization]:
    """Save an import as `save_organization` saves one edit. Return the sites whose current advice it has outdated."""
    with service.database.write() as db:
        organizations.save_all(db, added, changed, service.clock.now())
        ids = [old.id for old, _ in changed]
        # Mending reads all of a site's weeks, which would be too slow for every row of a large file.
        for which in {week.organization_id for week in damaged_weeks.unacknowledged(db)}.intersection(ids):
            damaged_weeks.mend_organization(db, which)
        stored = {site.id: site for some in chunks(ids) for site in organizations.by_ids(db, some).values()}
    if not stored:
        return []
    _mail_corrected_addresses(service, [(old, stored[old.id]) for old, _ in changed if old.id in stored])
    from advisor.answers.preview import with_outdated_advice  # imported late, because it loads the model

    sites = list(stored.values())
    with service.database.read() as db:
        return with_outdated_advice(db, sites, this_weeks(db, sites, service.clock.now()))


def _mail_corrected_addresses(service: Service, changed: Sequence[tuple[Organization, Organization]]) -> None:
    for old, new in changed:
        # imported late: it loads the model, which adding does not need
        from advisor.answers.resend import queue_for_corrected_address

        queue_for_corrected_address(service, old, new)
