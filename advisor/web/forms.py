"""A form's state: what was typed, and what is wrong with it. Its fields follow from their one definition."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from flask import request

from advisor.errors import InputError
from advisor.intake.fields import as_cells, as_text, read_organization, spelt_out
from advisor.intake.presets import defaults_under
from advisor.intake.regions import RegionFinder
from advisor.model.presets import PRESETS
from advisor.model.profile import DOMAINS
from advisor.organization import LANGUAGES, NOTIFY, SETTING_DEFAULTS, Organization
from advisor.store import observations, organizations
from advisor.web.pages import service, speech
from advisor.weeks import DAYS
from advisor.words.fields import FIELDS
from fetchers.regions import all_regions
from fetchers.tables.text import Cell

EDITABLE = tuple(name for name in FIELDS if name not in ("paused", "department"))


@dataclass
class Form:
    values: dict[str, str]
    sources: list[str]
    errors: dict[str, InputError] = field(default_factory=dict)

    @classmethod
    def blank(cls, public: bool, given: Mapping[str, str] | None = None) -> "Form":
        sources = [name for name, each in service().settings.sources.items() if each.public or not public]
        preset = PRESETS.get((given or {}).get("preset") or service().settings.preset)
        source = RegionFinder(service(), public).source(None, preset) if sources else ""
        defaults = spelt_out(defaults_under(preset)) | SETTING_DEFAULTS | {"language": speech().code, "source": source}
        return cls(_texts(defaults | {"preset": None}) | dict(given or {}), sources)

    @classmethod
    def of(cls, organization: Organization, public: bool) -> "Form":
        form = cls.blank(public, _texts(as_cells(organization)))
        form.sources = list(dict.fromkeys([organization.source, *form.sources]))
        source = service().settings.sources.get(organization.source)
        if source and source.feed.regions != "own" and (region := all_regions().get(form.values["region"])):
            form.values["region"] = region.label(speech().code)
        return form

    def refuse(self, error: InputError) -> None:
        self.errors |= {each.field: each for each in error.each}

    def describe(self, name: str) -> dict[str, Any]:
        domain = DOMAINS.get(name)
        choices = {"source": self.sources, "send_day": DAYS, "language": LANGUAGES, "notify": NOTIFY}.get(name)
        return {
            "words": FIELDS[name],
            "choices": list(domain.words) if domain and domain.bounds is None else choices,
            "suggestions": list(domain.words) if domain else [],
        }

    def source_label(self, name: str) -> str:
        source = service().settings.sources.get(name)
        return f"{speech().gettext(source.disease)} ({name})" if source and source.disease else name

    def profile_fields(self, common: bool) -> list[str]:
        return [name for name in DOMAINS if FIELDS[name].common == common]

    def region_names(self) -> list[str]:
        """Suggestions for the region field. Those of own tables are known once they were fetched."""
        known, code = service().settings.sources, speech().code
        own = [name for name in self.sources if name in known and known[name].feed.regions == "own"]
        with service().database.read() as db:
            names = [region for name in own for region in list(observations.region_names(db, name).values())[:500]]
        official = [each.label(code) for each in all_regions().values()] if len(own) < len(self.sources) else []
        return list(dict.fromkeys([*names, *official]))


def posted(names: Iterable[str]) -> dict[str, str]:
    return {name: request.form[name] for name in names if name in request.form}


def save_posted(form: Form, names: Iterable[str], old: Organization | None) -> Organization | None:
    """Store what was posted, or leave it in the form with its errors."""
    given = posted(names)
    form.values |= given
    # The form offers only the sources that this visitor may choose.
    finder = RegionFinder(service(), public_only=given.get("source", old and old.source) not in form.sources)
    try:
        new = read_organization(given, {}, finder, old)
        with service().database.write() as db:
            organizations.save(db, old, new, service().clock.now())
            return organizations.find(db, new.name)
    except InputError as error:
        form.refuse(error)
        return None


def _texts(cells: Mapping[str, Cell]) -> dict[str, str]:
    mark, texts = speech().decimal_mark, {}
    for name, cell in cells.items():
        if isinstance(cell, float) and name in DOMAINS and DOMAINS[name].share:
            texts[name] = f"{(100 * Decimal(repr(cell))).normalize():f}%".replace(".", mark)
        else:
            texts[name] = as_text(cell, mark)
    return texts
