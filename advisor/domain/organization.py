"""An organization as it is registered."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from advisor.domain.closed_days import ClosedDays, closed_days_text
from advisor.domain.weeks import Slot, working_days
from advisor.domain.working_week import MONDAY_TO_FRIDAY
from advisor.errors import ServiceError
from advisor.model.profile import DEFAULTS, PROFILE_FIELDS, Profile
from advisor.numerals import unambiguous

LANGUAGES = ("en", "de")  # these are always complete. Others depend on their catalogues
NOTIFY = ("always", "changes")
MAX_RECIPIENTS = 50
PROFILE_DEFAULTS = DEFAULTS | {"beta": None}  # None: that of the source's disease
Regions = tuple[tuple[str, float], ...]  # keys with their weights


class DamagedOrganization(ServiceError):
    pass


@dataclass(frozen=True, kw_only=True)
class Organization:
    name: str
    emails: tuple[str, ...]
    regions: Regions
    profile: Mapping[str, Any]
    source: str = "rki"
    slot: Slot = field(default_factory=Slot)
    language: str = "en"
    notify: str = "always"
    paused: bool = False
    overview_emails: tuple[str, ...] = ()  # they get one mail a week about all the sites that name them
    closed_days: ClosedDays = ()
    holiday_region: str | None = None  # an ISO 3166-2 key, where the region alone does not give the public holidays
    working_week: str = MONDAY_TO_FRIDAY
    works_on_holidays: bool = False
    channel: str | None = None  # its name in the settings, which alone have its URL
    id: int = field(default=0, compare=False)
    # used in links; unlike an id it is never reused for another organization
    uid: str = field(default="", compare=False)
    signed_up: bool = field(default=False, compare=False)  # by a visitor, whose name for it need not be unique
    namesake: bool = field(default=False, compare=False)  # another had the name first
    link_version: int = field(default=0, compare=False)  # only the lasting links of this version work
    resumed: bool = field(default=False, compare=False)  # after a pause, and not advised since
    damaged: tuple[str, ...] = ()  # the stored fields that cannot be read; they hold placeholders

    @property
    def handle(self) -> str:
        """Return the text that identifies it in commands and spreadsheets."""
        return self.numbered if self.namesake or self.signed_up else self.name

    @property
    def numbered(self) -> str:
        return f"{self.name}#{self.id}"

    @property
    def damage(self) -> str:
        """Describe which of its stored fields are damaged, and how to mend them."""
        places = " and ".join(f"organizations.{column_of(name)}" for name in self.damaged)
        flags = [f"--{name.replace('_', '-')}" for name in self.damaged if name not in ("profile", "paused")]
        edit = " ".join(["edit", *flags, *(["--preset", "--employees"] if "profile" in self.damaged else [])])
        command = "pause` or `org resume" if "paused" in self.damaged else edit
        return f'{places} in row {self.id} of "{self.handle}" cannot be read; mend it with `advisor org {command}`'

    def with_pause(self, paused: bool) -> "Organization":
        return replace(self, paused=paused, damaged=tuple(name for name in self.damaged if name != "paused"))

    def require_undamaged(self) -> None:
        """Raise an error if a stored field is damaged, because no advice may be based on a placeholder."""
        if self.damaged:
            raise DamagedOrganization(self.damage)

    @property
    def has_steps(self) -> bool:
        return bool(self.profile.get("steps"))

    def closed_days_in(self, week_start: date) -> tuple[date, ...]:
        """Return the working days of that week on which the site is closed by its own choice."""
        days = working_days(week_start, self.working_week)
        return tuple(day for day in days if any(span.covers(day) for span in self.closed_days))

    def has_recipient(self, address: str) -> bool:
        return address.lower() in map(str.lower, self.emails)

    def as_dict(self) -> dict[str, Any]:
        """Return the JSON of `org show`."""
        return {
            "name": self.name,
            "emails": list(self.emails),
            "region": regions_text(self.regions),
            "source": self.source,
            **{name: self.profile.get(name, PROFILE_DEFAULTS.get(name)) for name in PROFILE_FIELDS},
            "steps": list(self.profile.get("steps", ())),
            "departments": list(self.profile.get("departments", ())),
            **vars(self.slot),
            "language": self.language,
            "notify": self.notify,
            "paused": self.paused,
            "overview_email": "; ".join(self.overview_emails) or None,
            "closed_days": closed_days_text(self.closed_days),
            "holiday_region": self.holiday_region,
            "working_week": self.working_week,
            "works_on_holidays": self.works_on_holidays,
            "channel": self.channel,
        }


SETTING_DEFAULTS = vars(Slot()) | {
    name: getattr(Organization, name)
    for name in ("source", "language", "notify", "paused", "working_week", "works_on_holidays")
}


def profile_with(values: Mapping[str, Any], beta: float) -> Profile:
    """Return the model's profile, with the disease's β unless the organization has its own."""
    return Profile(**{**values, "beta": beta if values.get("beta") is None else values["beta"]})


def regions_text(regions: Regions) -> str:
    if len(regions) == 1:
        return regions[0][0]
    return "; ".join(f"{key}={unambiguous(weight)}" for key, weight in regions)


def column_of(field_name: str) -> str:
    """Return the column of the table `organizations` that holds a field."""
    return "regions" if field_name == "region" else field_name


def name_key(name: str) -> str:
    """Return the key by which names are compared. It ignores case and spacing."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())
