"""An organization's profile. Flags, forms, import columns and JSON all follow from this definition."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from operator import attrgetter
from typing import Any, Literal, TypeVar

from advisor.errors import InputError, required
from advisor.model.allowed_values import (
    CONTACTS,
    EMPLOYEES,
    HOME_PRODUCTIVITY,
    INCIDENCE,
    SHARE,
    TEST_INTERVAL,
    USUAL_DAYS,
    AllowedList,
    AllowedValues,
    above,
    allowed_values_of,
    within,
)
from advisor.model.department import Department, checked_departments, no_whole_number
from advisor.model.everyday.steps import CAUTIONS, STEPS
from advisor.model.group import Group
from advisor.model.presets import preset_named
from advisor.model.units import LONGEST_OUTBREAK, PER, WORKING_DAYS, fewest_of, most_of, on_site

Kind = Literal["wave", "limit", "steps"]
METHODS = ("paper", "refined", "endemic")
EVERYDAY_METHOD = "endemic"
WAVE_FIELDS = ("infection_limit",)  # the method endemic ignores them
EVERYDAY_FIELDS = ("stay_home_when_ill", "sick_day_limit")  # the other methods ignore them
BETAS = {"delta": 0.04, "omicron": 0.10}
AIR_CHANGES = {"poor": 0.5, "usual": 2.0, "good": 6.0}  # an hour
BASE_CONTACTS = 5.0
CONTACTS_PER_COLLEAGUE = {"low": 0.10, "high": 0.20}
PLAUSIBLE_CONTACTS = 50
SUGGESTED_INFECTION_LIMIT = 0.25
_THROUGH_A_MASK = 0.7  # of the virus, in each direction
_STEP_LIST = AllowedList(
    keywords={name: name for name in STEPS}, repeatable=tuple(name for name in STEPS if STEPS[name].repeatable)
)
LIMITS_THAT_STEPS_REPLACE = ("risk_floor", "risk_ceiling", "sick_day_limit")
_Record = TypeVar("_Record", "Profile", Department)


@dataclass(frozen=True, kw_only=True, slots=True)
class Profile:
    """The model's inputs. docs/model.md gives the source of each default."""

    employees: int = within(EMPLOYEES, None)  # may be left out where departments add up to it
    vaccinated: float = within(SHARE, 0.5)
    test_interval: float = within(TEST_INTERVAL, 14.0)  # days
    home_productivity: float = within(HOME_PRODUCTIVITY, 0.8)
    contacts: float | str = within(CONTACTS, "low")  # a day
    beta: float = within(AllowedValues((0, 1), BETAS, share=True), BETAS["omicron"])
    vaccine_effect: float = within(SHARE, 0.8)
    min_occupancy: float = within(SHARE, 0.0)
    max_occupancy: float = within(SHARE, 1.0)
    risk_floor: float = within(INCIDENCE, 100.0)
    risk_ceiling: float | None = within(AllowedValues((0, PER), {"none": None}), 1000.0)
    method: str = within(AllowedValues(keywords={name: name for name in METHODS}), "paper")
    test_sensitivity: float = within(SHARE, 1.0)
    regional_vaccinated: float | None = within(AllowedValues((0, 1), {"none": None}, share=True), None)
    visitor_contacts: float = within(AllowedValues((0, 1_000_000)), 0.0)  # a working day, all staff together
    air_changes: float = within(AllowedValues((0, 30), AIR_CHANGES), AIR_CHANGES["usual"])
    masks: float = within(SHARE, 0.0)
    stay_home_when_ill: float = within(SHARE, 0.3)
    sick_day_limit: float | None = within(AllowedValues((0, 500), {"none": None}), None)  # a week, for 100 staff
    mixing: float = within(SHARE, 0.4)  # the share of contacts that take no heed of departments
    departments: tuple[Department, ...] = ()
    usual_days: float = within(USUAL_DAYS, float(WORKING_DAYS))  # on site, of the working days of an ordinary week
    steps: tuple[str, ...] = within(_STEP_LIST, ())  # what the site is willing to do, in its own order
    caution: str = within(AllowedValues(keywords={name: name for name in CAUTIONS}), "normal")
    infection_limit: float | None = within(AllowedValues((0, 100), {"none": None}), None)  # a week, for 100 staff

    @classmethod
    def from_preset(cls, preset: str, **given: Any) -> "Profile":
        """Return a profile in which the preset fills the fields that are not given."""
        chosen = preset_named(preset)
        full_week = {"usual_days": WORKING_DAYS} if nobody_can_work_from_home(given) else {}
        return cls(**{"beta": chosen.beta, **chosen.fields, **full_week, **given})

    def with_value(self, name: str, value: float | None) -> "Profile":
        """Return a copy with one number changed. It skips validation, so the value must be allowed."""
        other = object.__new__(Profile)
        for put, held in zip(_SETTERS, _ALL_VALUES(self), strict=True):
            put(other, held)
        object.__setattr__(other, name, value if value is None else float(value))
        return other

    def __post_init__(self) -> None:
        if self.departments != ():
            object.__setattr__(self, "departments", checked_departments(self.departments))
        if self.employees is None:
            if not self.departments:
                raise required("employees")
            object.__setattr__(self, "employees", sum(department.employees for department in self.departments))
        for name, allowed in PROFILE_FIELDS.items():
            value = getattr(self, name)
            if value is not DEFAULTS.get(name, MISSING):
                object.__setattr__(self, name, allowed.checked(name, value))
        self._refuse_contradictions()
        if self.departments:
            self._refuse_contradicting_departments()
        if self.has_usual_week or self.steps:
            self._refuse_a_usual_week_outside_the_bounds()

    def _refuse_contradictions(self) -> None:
        if self.min_occupancy > self.max_occupancy:
            raise above("min_occupancy", "max_occupancy", self.max_occupancy)
        if self.risk_ceiling is not None and self.risk_floor > self.risk_ceiling:
            raise above("risk_floor", "risk_ceiling", self.risk_ceiling)
        if fewest_of(self.employees, self.min_occupancy) > most_of(self.employees, self.max_occupancy):
            raise no_whole_number(self.employees)
        if self.steps and self.method != EVERYDAY_METHOD:
            error = InputError("need the method endemic, which the presets office, hybrid and onsite set", "steps")
            raise error.with_code("steps_in_a_wave")
        if self.regional_vaccinated == 1 and self.vaccine_effect == 1:
            raise InputError(
                "must be below 1 when vaccine_effect is 1, or the region could have no cases",
                "regional_vaccinated",
            )

    def _refuse_contradicting_departments(self) -> None:
        if (total := sum(department.employees for department in self.departments)) != self.employees:
            raise InputError(
                "is %(employees)s, but the departments add up to %(total)s",
                "employees",
                employees=self.employees,
                total=total,
            ).with_code("not_the_departments_sum")
        if self.fewest_present > self.most_present:
            raise InputError(
                "their bounds and the site's cannot all hold: at least %(fewest)s on site, but at most %(most)s",
                "departments",
                fewest=self.fewest_present,
                most=self.most_present,
            )

    def _refuse_a_usual_week_outside_the_bounds(self) -> None:
        """Check that the usual week fits the site's bounds.

        Without departments the number is simply capped. With departments and steps, it is unknown which department
        would give way.
        """
        usual = sum(group.usual_present for group in self.groups)
        if self.steps and usual > self.most_present:
            raise InputError(
                "gives %(usual)s on site in a usual week, but %(part)s allows at most %(most)s",
                "usual_days",
                usual=usual,
                part="max_occupancy",
                most=self.most_present,
            )
        if not self.departments:
            usual = on_site(self.employees, self.usual_days)
        if usual < self.fewest_present:
            raise InputError(
                "gives %(usual)s on site in a usual week, but %(part)s asks for at least %(fewest)s",
                "usual_days",
                usual=usual,
                part="min_occupancy",
                fewest=self.fewest_present,
            )

    @property
    def kind(self) -> Kind:
        """Return the kind of advice: with steps, under a limit on sick days, or for a wave."""
        if self.steps:
            return "steps"
        return "limit" if self.method == EVERYDAY_METHOD else "wave"

    @property
    def bearable_sick_days(self) -> float:
        """Return `sick_day_limit` scaled to this site's size, or 0 without a limit."""
        return (self.sick_day_limit or 0) * self.employees / 100

    @property
    def bearable_infections(self) -> float | None:
        """Return `infection_limit` scaled to this site's size, or None if no such limit applies."""
        if self.infection_limit is None or self.kind != "wave":
            return None
        return self.infection_limit * self.employees / 100

    @property
    def effective_test_interval(self) -> float:
        """Return the days between tests in the paper's method, for a site with at most one department."""
        return effective_interval(self.group_test_interval[0], self.test_sensitivity)

    @property
    def testing_days(self) -> int:
        return math.ceil(self.effective_test_interval)

    @property
    def fewest_present(self) -> int:
        own = fewest_of(self.employees, self.min_occupancy)
        return max(own, sum(department.fewest_present for department in self.departments)) if self.departments else own

    @property
    def most_present(self) -> int:
        own = most_of(self.employees, self.max_occupancy)
        return min(own, sum(department.most_present for department in self.departments)) if self.departments else own

    @property
    def groups(self) -> list[Group]:
        """Return the departments, or else the whole staff as one group.

        A department that cannot work from home does not inherit the site's `usual_days`.
        """
        if not self.departments:
            return [
                Group(self.employees, self.usual_days, self.home_productivity, self.fewest_present, self.most_present)
            ]
        return [
            Group(
                department.employees,
                department.usual_days or (self.usual_days if home else WORKING_DAYS),
                home,
                department.fewest_present,
                department.most_present,
            )
            for department, home in zip(self.departments, self.group_home_productivity, strict=True)
        ]

    @property
    def has_usual_week(self) -> bool:
        """Return whether anybody works from home in an ordinary week."""
        if self.departments:
            return any(group.usual_days < WORKING_DAYS for group in self.groups)
        return self.usual_days < WORKING_DAYS

    @property
    def usual_present(self) -> int:
        if not self.has_usual_week:
            return self.most_present
        return min(sum(group.usual_present for group in self.groups), self.most_present)

    @property
    def advisable(self) -> tuple[int, int]:
        """Return the fewest and the most people that may be advised. The most never exceeds the usual week."""
        fewest, most = self.fewest_present, self.usual_present
        if self.method == EVERYDAY_METHOD and 0 in self.group_home_productivity:
            needed = sum(group.fewest if group.can_work_from_home else group.usual_present for group in self.groups)
            fewest = min(max(fewest, needed), most)
        return fewest, most

    @property
    def compared_with(self) -> int:
        """Return the number on site that gains and costs are compared with."""
        return self.usual_present if self.has_usual_week else self.employees

    @property
    def vaccinated_colleagues(self) -> int:
        """Return how many of the first case's colleagues are vaccinated. That case counts as unvaccinated."""
        return min(math.floor(self.mean_vaccinated * self.employees + 0.5), self.employees - 1)

    @property
    def beta_unvaccinated(self) -> float:
        """Return βu, which is `beta` adjusted for ventilation and masks. Ventilation only lowers its far-field half."""
        air = 0.5 + 1.5 / (self.air_changes + 1)
        return min(self.beta * air * (1 - (1 - _THROUGH_A_MASK) * self.masks) ** 2, 1.0)

    @property
    def beta_vaccinated(self) -> float:
        return (1 - self.vaccine_effect) * self.beta_unvaccinated

    def of_each_group(self, name: str) -> list[Any]:
        """Return a field of each department, which defaults to the site's. Without departments, return the site's."""
        of_site = getattr(self, name)
        if not self.departments:
            return [of_site]
        return [of_site if (own := getattr(department, name)) is None else own for department in self.departments]

    @property
    def group_contacts(self) -> list[float | str]:
        return self.of_each_group("contacts")

    @property
    def group_home_productivity(self) -> list[float]:
        return self.of_each_group("home_productivity")

    @property
    def group_vaccinated(self) -> list[float]:
        return self.of_each_group("vaccinated")

    @property
    def group_test_interval(self) -> list[float]:
        return self.of_each_group("test_interval")

    @property
    def mean_vaccinated(self) -> float:
        """Return the share of the whole staff that is vaccinated."""
        if not self.departments:
            return self.vaccinated
        shares = self.group_vaccinated
        if len(set(shares)) == 1:  # this avoids the rounding error of a mean
            return shares[0]
        people = (share * department.employees for share, department in zip(shares, self.departments, strict=True))
        return math.fsum(people) / self.employees

    @property
    def contact_line(self) -> tuple[float, float]:
        """Return the intercept and slope of the daily contacts κ over the number present, for a site without
        departments.
        """
        contacts = self.group_contacts[0] if self.departments else self.contacts
        if isinstance(contacts, str):
            return BASE_CONTACTS, CONTACTS_PER_COLLEAGUE[contacts]
        if self.method == EVERYDAY_METHOD:  # the number is for a full house, and an empty one would have a third of it
            return contacts / 3, 2 * contacts / (3 * self.employees)
        return contacts, 0.0

    def contacts_at(self, present: int) -> float:
        base, slope = self.contact_line
        return base + slope * present

    @property
    def implausible_contacts(self) -> float | None:
        """Return the contacts that `low` or `high` give in a full house, if implausibly many.

        Both suit about 100 people.
        """
        slopes = [CONTACTS_PER_COLLEAGUE[contacts] for contacts in self.group_contacts if isinstance(contacts, str)]
        most = BASE_CONTACTS + max(slopes, default=0) * self.employees
        return most if most > PLAUSIBLE_CONTACTS else None

    @property
    def contacts_are_implausible(self) -> bool:
        return self.implausible_contacts is not None

    @property
    def visitor_arrivals(self) -> float:
        """Return the infections that visitors bring in, for each one that staff catch outside."""
        return self.visitor_arrivals_of(has_vaccine=True)

    def visitor_arrivals_of(self, has_vaccine: bool) -> float:
        mean_beta = self.beta_unvaccinated * (1 - self.vaccine_effect * self.mean_vaccinated * has_vaccine)
        return 5 * self.visitor_contacts * mean_beta / self.employees

    @property
    def exposure(self) -> float:
        """Return the staff's incidence divided by the region's, which follows from their vaccination rates."""
        if self.regional_vaccinated is None:
            return 1.0
        effect = self.vaccine_effect
        return (1 - effect * self.mean_vaccinated) / (1 - effect * self.regional_vaccinated)

    @property
    def ignored_fields(self) -> list[str]:
        """Return the fields that are set but have no effect."""
        unused: tuple[str, ...] = WAVE_FIELDS if self.method == EVERYDAY_METHOD else EVERYDAY_FIELDS
        if len(self.departments) < 2:
            unused += ("mixing",)
        unused += LIMITS_THAT_STEPS_REPLACE if self.steps else ("caution",)
        return [name for name in unused if getattr(self, name) not in (DEFAULTS[name], None)]

    def as_dict(self) -> dict[str, Any]:
        lists = {"steps": list(self.steps), "departments": [department.as_dict() for department in self.departments]}
        return {name: getattr(self, name) for name in PROFILE_FIELDS} | lists


def effective_interval(days: float, sensitivity: float) -> float:
    """Return the days between tests in the paper's method, lengthened to allow for tests that miss a case."""
    return LONGEST_OUTBREAK if days >= LONGEST_OUTBREAK * sensitivity else days / sensitivity


def nobody_can_work_from_home(values: Mapping[str, Any]) -> bool:
    """Return whether nobody can work from home at a site without departments. It then ignores a preset's home days."""
    return values.get("home_productivity") == 0 and not values.get("departments")


def stored_profile(values: Mapping[str, Any]) -> Profile:
    """Rebuild a profile as it was when a week was advised, without today's validation. Retired fields are ignored."""
    departments = tuple(_unchecked(Department, department) for department in values.get("departments", ()))
    return _unchecked(Profile, {**values, "departments": departments, "steps": tuple(values.get("steps", ()))})


def _unchecked(record_type: type[_Record], values: Mapping[str, Any]) -> _Record:
    record = object.__new__(record_type)
    for field in fields(record_type):
        object.__setattr__(record, field.name, values.get(field.name, field.default))
    return record


PROFILE_FIELDS = allowed_values_of(Profile)
_ALL_VALUES = attrgetter(*Profile.__slots__)
_SETTERS = [getattr(Profile, name).__set__ for name in Profile.__slots__]  # twice as quick as setting by name
DEFAULTS: dict[str, Any] = {field.name: field.default for field in fields(Profile) if field.name in PROFILE_FIELDS}
del DEFAULTS["employees"]
