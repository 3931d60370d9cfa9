"""Fetches the sources that the organizations need, as far as they are due."""

from advisor.figures.fetching import Fetched
from advisor.figures.needs import needs_of_organizations, refresh
from advisor.service import Service


def collect(service: Service) -> list[Fetched]:
    return refresh(service, needs_of_organizations(service))
