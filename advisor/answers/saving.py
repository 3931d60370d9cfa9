"""Saves organizations that the operator has added or edited: by command, in the admin's form, or by import."""

from collections.abc import Sequence
from typing import NamedTuple

from advisor.domain.organization import Organization
from advisor.service import Service
from advisor.store import damaged_weeks, organizations
from advisor.store.database import chunks
from advisor.store.this_week import this_weeks


class Saved(NamedTuple):
    organization: Organization  # as it is stored
    withholds_mail: bool  # a mended address gets nothing until this week's outdated advice is replaced


def save_organization(service: Service, old: Organization | None, new: Organization) -> Saved:
    """Save an organization. This clears its damage warnings, and mails this week's advice to a mended address."""
    with service.database.write() as db:
        which = organizations.save(db, old, new, service.clock.now())
        damaged_weeks.mend_organization(db, which)
        stored = organizations.by_ids(db, [which])[which]
    return Saved(stored, bool(old and _mail_mended_addresses(service, [(old, stored)])))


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
    _mail_mended_addresses(service, [(old, stored[old.id]) for old, _ in changed if old.id in stored])
    from advisor.answers.preview import with_outdated_advice  # imported late, because it loads the model

    sites = list(stored.values())
    with service.database.read() as db:
        return with_outdated_advice(db, sites, this_weeks(db, sites, service.clock.now()))


def _mail_mended_addresses(
    service: Service, changed: Sequence[tuple[Organization, Organization]]
) -> list[Organization]:
    from advisor.answers.corrections import mail_mended_addresses  # imported late, because it loads the model

    return mail_mended_addresses(service, changed)
