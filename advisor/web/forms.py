"""A form's state: what was typed, and what is wrong with it. Its fields follow from their one definition."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache

from flask import request

from advisor.domain.organization import NOTIFY, SETTING_DEFAULTS, Organization
from advisor.domain.weeks import DAYS
from advisor.errors import InputError
from advisor.intake.closed_days import read_closed_days
from advisor.intake.fields import as_cells, spelt_out
from advisor.intake.presets import chosen_preset, defaults_under, for_kind_of_work, preset_behind, switched
from advisor.intake.regions import RegionFinder
from advisor.intake.values import NOBODY, read_in
from advisor.model.department import MOST_DEPARTMENTS
from advisor.model.presets import PRESETS, Preset
from advisor.model.profile import (
    EVERYDAY_METHOD,
    LIMITS_THAT_STEPS_REPLACE,
    PROFILE_FIELDS,
    SUGGESTED_INFECTION_LIMIT,
    WAVE_FIELDS,
)
from advisor.numerals import unambiguous
from advisor.released.forms import ReleasedForm
from advisor.spreadsheets import as_text
from advisor.store import observations
from advisor.web import form_input
from advisor.web.changes import language_label
from advisor.web.pages import service, speech
from advisor.words.catalogues import offered
from advisor.words.choices import CAUTION_NAMES, CHOICES, METHOD_NAMES, QUESTIONS, SOURCES, STEP_NAMES, VALUES
from advisor.words.closed_days import closed_days_in_words
from advisor.words.fields import FIELDS
from advisor.words.places import name_of
from fetchers.feeds import BUILT_IN_SOURCES
from fetchers.places import all_places
from fetchers.regions import all_regions, official_key
from fetchers.tables.numbers import readings
from fetchers.tables.text import Cell

_ONLY_FOR_THE_ADMIN = ("overview_email", "channel")
EDITABLE = tuple(name for name in FIELDS if name not in ("paused", *_ONLY_FOR_THE_ADMIN))
EDITABLE_BY_ADMIN = (*EDITABLE, *_ONLY_FOR_THE_ADMIN)
USUAL_WEEK = ("usual_days", "home_productivity")  # a kind of work does not pass them on to advice without steps
_FIRST = {  # by kind of work; without steps, by kind of advice
    "office": ("employees", "contacts"),
    "hybrid": ("employees", "usual_days", "contacts"),
    "onsite": ("employees", "contacts", "visitor_contacts"),
    "everyday": ("employees", "contacts", "min_occupancy", "home_productivity", "air_changes"),
    "wave": ("employees", "contacts", "vaccinated", "test_interval", "home_productivity", "infection_limit"),
}
_HABITS = ("sick_day_limit", "air_changes", "stay_home_when_ill", "masks", "vaccinated", "test_interval")
_SPARE_ROWS = 2
_MOST_SLOTS = 12


def source_label(name: str) -> str:
    source = service().settings.sources.get(name)
    built_in = BUILT_IN_SOURCES.get(usual_name := name.removeprefix("builtin_"), {})
    if source and source.kind == built_in.get("kind"):
        return speech().gettext(SOURCES[usual_name])
    return f"{speech().gettext(source.disease)} ({name})" if source and source.disease else name


@dataclass(frozen=True)
class Input:
    """One field as a page shows it."""

    name: str
    label: str
    help: str
    value: str
    error: InputError | None = None
    options: Sequence[tuple[str, str]] = ()  # of a select: each value and its name
    suggestions: Sequence[str] = ()
    percent: bool = False


@dataclass
class Form(ReleasedForm):
    values: dict[str, str]  # as the fields' reader takes them
    sources: list[str]
    errors: dict[str, InputError] = field(default_factory=dict)
    exact: bool = False  # whether numbers are typed where there could be choices
    doubted: bool = False  # its errors are only warnings, which the sender may overrule
    brief: bool = False  # whether its steps and its question on risk are folded, as they are above an answer
    kind: str = ""  # the preset for the kind of work; empty for a form without steps
    html_id: str = ""  # of a profile's form, which buttons outside it submit
    opened_with: str = ""  # a stored site's values when the form was opened, as JSON
    set_aside: str = ""  # the entries that a visit to the other kind of advice has hidden, as a query
    was_reset: bool = False  # another kind of work has just replaced entries that decide who is on site

    @classmethod
    def blank(cls, public: bool, given: Mapping[str, str] | None = None) -> "Form":
        sources = [name for name, source in service().settings.sources.items() if source.public or not public]
        preset = None
        with suppress(InputError):  # reading the form reports it
            preset = chosen_preset((given or {}).get("preset"), service().settings.preset)
        source = RegionFinder(service(), public).source(None, preset) if sources else ""
        defaults = spelt_out(defaults_under(preset)) | SETTING_DEFAULTS
        defaults |= {"language": speech().code, "source": source, "timezone": None, "works_on_holidays": "no"}
        values = _texts(defaults | {"preset": preset.name if preset else None}) | dict(given or {})
        kind = (
            preset.name if preset and "steps" in preset.fields else "" if values["steps"] in ("", "none") else "office"
        )
        exact, set_aside = not public or form_input.wants_exact(), request.values.get("set_aside", "")
        return cls(values, sources, exact=exact, kind=kind, html_id="profile", set_aside=set_aside)

    @classmethod
    def of(cls, organization: Organization, public: bool, preset: str | None = None) -> "Form":
        """Return the form for an organization.

        With a `preset`, show the organization as it would be under that preset.
        """
        if "profile" in organization.damaged:
            cells = {name: cell for name, cell in as_cells(organization).items() if name not in PROFILE_FIELDS}
            return cls.blank(public, _texts(cells | {"preset": preset}))
        chosen = PRESETS.get(preset or "")
        if chosen and organization.has_steps and chosen is preset_behind(organization.profile):
            chosen = None  # it already has this preset, and keeps its own days and steps
        if chosen:
            organization = _under(chosen, organization, public)
        form = cls.blank(public, _texts(as_cells(organization) | {"preset": chosen.name if chosen else None}))
        behind = chosen or preset_behind(organization.profile)
        form.kind = behind.name if behind and organization.profile["steps"] else ""
        form.sources = list(dict.fromkeys([organization.source, *form.sources]))
        form.values["region"] = form.region_by_name()
        form.was_reset = bool(chosen and form.kind and not form_input.from_form(request.values))
        if form.values["department"]:
            form.values["employees"] = ""  # their sum, so that a department can grow without a contradiction
        return form

    def refuse(self, error: InputError) -> None:
        self.errors |= {fault.field: form_input.for_a_page(fault) for fault in error.each}

    @property
    def everyday(self) -> bool:
        return self.values.get("method") == EVERYDAY_METHOD

    @property
    def has_infection_limit(self) -> bool:
        """Return whether a limit on infections is chosen, even if its number cannot be read."""
        with suppress(InputError):
            typed = self.values.get("infection_limit") or "none"
            return read_in(PROFILE_FIELDS["infection_limit"], "infection_limit", typed) is not None
        return True

    @property
    def suggested_infection_limit(self) -> str:
        return unambiguous(SUGGESTED_INFECTION_LIMIT, speech().decimal_mark)

    @property
    def offers_everyday(self) -> bool:
        return service().settings.of_kind("respiratory") in self.sources

    def group(self, name: str) -> list[str]:
        """Return one group of fields: those that come first, the site's habits, or the rest.

        Steps have their own section.
        """
        first = _FIRST[self.kind or ("everyday" if self.everyday else "wave")]
        habits = [habit for habit in _HABITS if self.everyday and habit not in first]
        rest = [field for field in PROFILE_FIELDS if field not in (*first, *habits, "steps", "caution")]
        return [
            field_name
            for field_name in {"first": list(first), "habits": habits, "rest": rest}[name]
            if self._is_asked(field_name)
        ]

    def _is_asked(self, name: str) -> bool:
        """Return whether a field is shown. One that this kind of work does not use is still shown if it has a value."""
        unused = {"mixing", *(WAVE_FIELDS if self.everyday else ("stay_home_when_ill", "sick_day_limit"))}
        if self.everyday or self.has_infection_limit:
            unused |= {"risk_floor", "risk_ceiling"}  # a limit replaces them, and everyday illness stays far below
        if self.kind:
            unused |= {*LIMITS_THAT_STEPS_REPLACE, "method"}
        if self.kind == "onsite":
            unused |= {"home_productivity", "min_occupancy"}
        if name not in unused or name in self.errors:
            return True
        usual = defaults_under(PRESETS[self.kind or "everyday"])[name]
        with suppress(InputError):
            return (
                self.everyday and name != "mixing" and read_in(PROFILE_FIELDS[name], name, self.values[name]) != usual
            )
        return False

    def step_slots(self) -> list[str]:
        """Return the chosen steps, and empty slots for more."""
        try:
            chosen = list(read_in(PROFILE_FIELDS["steps"], "steps", self.values.get("steps", "")))
        except InputError:
            chosen = self.values["steps"].split(",")[:_MOST_SLOTS]
        return chosen + [""] * max(len(STEP_NAMES) - len(chosen), 1)

    def step_options(self) -> list[tuple[str, str]]:
        at_home = self.kind != "onsite" or self.values.get("department") or "home_day" in self.values.get("steps", "")
        return [("", "–"), *((name, speech().step(name)) for name in STEP_NAMES if at_home or name != "home_day")]

    def input(self, name: str) -> Input:
        label, explanation = map(speech().gettext, QUESTIONS.get(name) or FIELDS[name][:2])
        value = self.values.get(name, "")
        # A typed postcode must not turn into the name of the district that has it as its key.
        if name == "region" and not (form_input.from_form(request.values) and self.postcode()):
            value = self.region_by_name()
        if name == "closed_days":
            explanation = _closed_days_as_read(value) + explanation
        options, percent = self._options(name, value), form_input.is_percent(name)
        words = [
            *(PROFILE_FIELDS[name].keywords if name in PROFILE_FIELDS else ()),
            *(CHOICES[name].values() if name == "test_interval" else ()),
        ]
        return Input(
            name,
            label,
            explanation,
            _same_number(value, CHOICES.get(name, {})) if options else _shown(name, value),
            self.errors.get(name),
            options,
            self.region_names()
            if name == "region"
            else [speech().gettext(VALUES.get(word, word)) for word in words if not percent and name != "steps"],
            percent,
        )

    def _options(self, name: str, value: str) -> list[tuple[str, str]]:
        say = speech()
        if name in CHOICES and not self.exact and name not in self.errors:
            known = {choice: say.gettext(said) for choice, said in CHOICES[name].items()}
            own = (
                {}
                if _same_number(value, known) in known
                else {value: say.gettext("Other: %(value)s") % {"value": _shown(name, value)}}
            )
            return list((known | own).items())
        if names := {"method": METHOD_NAMES, "caution": CAUTION_NAMES}.get(name):
            return [(choice, say.gettext(said)) for choice, said in names.items()]
        if name == "source":
            # This source gives way to that of the place's country, so its option must not name Germany.
            by_place = {service().settings.of_kind("respiratory"): say.gettext("Respiratory illness at your place")}
            return [(source, by_place.get(source) or source_label(source)) for source in self.sources]
        if name == "channel":
            return [(channel, channel or "–") for channel in dict.fromkeys(["", value, *service().settings.channels])]
        if name == "language":
            return [(code, language_label(code)) for code in offered("staff")]
        fixed: dict[str, Sequence[str]] = {
            "send_day": DAYS,
            "notify": NOTIFY,
            "works_on_holidays": ("no", "yes"),
        }
        return [(choice, say.word(choice)) for choice in fixed.get(name, ())]

    def department_rows(self) -> list[dict[str, str]]:
        """Return the departments' rows, with empty ones to fill in."""
        rows = form_input.department_rows(self.values.get("department", ""))[: MOST_DEPARTMENTS + 1]
        rows += [{}] * min(_SPARE_ROWS, MOST_DEPARTMENTS - len(rows))
        return [{name: _shown(name, row.get(name, "")) for name in form_input.ROW} for row in rows]

    def has_official_regions(self) -> bool:
        source = service().settings.sources.get(self.values.get("source", ""))
        return source is not None and source.feed.regions != "own"

    def postcode(self) -> InputError | None:
        return form_input.postcode_in(self.values.get("region", "")) if self.has_official_regions() else None

    def region_by_name(self) -> str:
        text = self.values.get("region", "")
        if "region" in self.errors or not self.has_official_regions():
            return text
        parts = (part.strip().partition("=") for part in text.split(";"))
        return "; ".join(
            name_of(official_key(name) or name, speech().code) + sign + weight for name, sign, weight in parts
        )

    def region_names(self) -> list[str]:
        """Return suggestions for the region field. Those of own tables are known once they have been fetched."""
        known = service().settings.sources
        own = [name for name in self.sources if name in known and known[name].feed.regions == "own"]
        names: list[str] = []
        for name in own:
            with service().database.read() as db:
                names += list(observations.region_names(db, name).values())[:500]
        return list(dict.fromkeys([*names, *(_official_names(speech().code) if len(own) < len(self.sources) else ())]))


def _under(preset: Preset, site: Organization, public: bool) -> Organization:
    profile, source = switched(site.profile, preset), RegionFinder(service(), public).source(None, preset)
    if "steps" in preset.fields:
        profile, source = for_kind_of_work(profile, preset), site.source if site.has_steps else source
    elif site.has_steps:
        profile |= {name: defaults_under(preset)[name] for name in USUAL_WEEK}
    return replace(site, profile=profile, source=source)


def _closed_days_as_read(typed: str) -> str:
    with suppress(InputError):  # the field shows the error
        if days := closed_days_in_words(read_closed_days(typed), speech()):
            return speech().gettext("Closed: %(days)s") % {"days": days} + ". "
    return ""


@cache
def _official_names(code: str) -> list[str]:
    return sorted({name_of(key, code) for key in (*all_regions(), *all_places())})


def _texts(cells: Mapping[str, Cell]) -> dict[str, str]:
    mark, texts = speech().decimal_mark, {}
    for name, cell in cells.items():
        if isinstance(cell, float) and name in PROFILE_FIELDS and PROFILE_FIELDS[name].share:
            texts[name] = f"{_in_percent(cell)}%"
        else:
            texts[name] = as_text(cell, mark)
    return texts


def _in_percent(share: float) -> str:
    return unambiguous(float(100 * Decimal(repr(share))), speech().decimal_mark)


def _same_number(text: str, choices: Mapping[str, str]) -> str:
    """Return the choice that equals this number in any spelling, or else the text itself."""
    word = PROFILE_FIELDS["air_changes"].keywords.get(text)
    values = [word] if word else readings(text).values()
    return next((choice for choice in choices if float(choice) in values), text)


def _shown(name: str, text: str) -> str:
    """Format a value for its input: a percentage as a bare number, and a keyword in the page's language."""
    say, values = speech(), set(readings(text).values())
    if name not in PROFILE_FIELDS:
        return say.word(text) if name == "email" and text == NOBODY else text
    if form_input.is_percent(name):
        # Below 1, a bare number would be read back as a share.
        share = values.pop() if len(values) == 1 else None
        return "" if text == "none" else text if share is None else _in_percent(share) + "%" * (0 < share < 0.01)
    if name == "test_interval" and (said := CHOICES[name].get(_same_number(text, CHOICES[name]))):
        return say.gettext(said)
    return say.word(text) if text in PROFILE_FIELDS[name].keywords and name != "steps" else text
