"""`advisor regions`."""

import click

from advisor.cli import options
from advisor.cli.output import print_json, table


@click.command()
@click.argument("text", default="")
@click.option("--source", help="Whose regions. Default: the preset's source, or rki.")
@options.as_json
def regions(text: str, source: str | None, as_json: bool) -> None:
    """Find a region by a part of its name or key.

    Example: advisor regions leipzig
    """
    from advisor.intake.presets import chosen_preset
    from advisor.intake.regions import RegionFinder
    from fetchers.places import HOME_COUNTRY, search_places
    from fetchers.regions import search
    from fetchers.tables.text import fold

    service, is_named = options.service(), source is not None
    source = RegionFinder(service).source(source, chosen_preset(service.settings.preset))
    feed = service.settings.sources[source].feed
    if feed.regions == "own":
        names = sorted(name for name in RegionFinder(service).names(source).values() if fold(text) in fold(name))
        found = [{"key": name, "name": name, "kind": "own"} for name in names]
    else:
        covered = [region for region in search(text) if region.key.startswith(feed.key_prefix)]
        found = [{"key": region.key, "name": region.name, "kind": region.kind} for region in covered]
        abroad = [place for place in search_places(text) if place.key != HOME_COUNTRY]
        if feed.regions == "places":
            found, abroad = [], [place for place in abroad if place.source == service.settings.sources[source].kind]
        if feed.regions == "places" or feed.inputs or (text and not is_named):
            found += [
                {"key": place.key, "name": place.english, "kind": "state" if "-" in place.key else "country"}
                for place in abroad
            ]
    if as_json:
        print_json(found)
    elif found:
        table(["Key", "Name", "Kind"], [list(region.values()) for region in found])
    else:
        click.echo(f'No region of {source} matches "{text}".')


COMMANDS = [regions]
