"""Fetches the sources that organizations need, if they are due."""

from advisor.incidence.fetching import Fetched
from advisor.incidence.needs import needs_of_organizations, refresh
from advisor.service import Service


def collect(service: Service) -> list[Fetched]:
    """Fetch each source that is due for a refresh, or whose organizations are due for advice."""
    urgent = refresh(service.fetching, needs_of_organizations(service.fetching, at_their_slot=True), advising=True)
    return urgent + refresh(
        service.fetching, needs_of_organizations(service.fetching), skip=[fetched.source for fetched in urgent]
    )
