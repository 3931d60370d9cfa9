"""Fetches the sources that the organizations need, as far as they are due."""

from advisor.incidence.fetching import Fetched
from advisor.incidence.needs import needs_of_organizations, refresh
from advisor.service import Service


def collect(service: Service) -> list[Fetched]:
    """A source whose organizations are due for advice is fetched even if its regular refresh is not due."""
    urgent = refresh(service.fetching, needs_of_organizations(service.fetching, at_their_slot=True), advising=True)
    return urgent + refresh(
        service.fetching, needs_of_organizations(service.fetching), skip=[fetched.source for fetched in urgent]
    )
