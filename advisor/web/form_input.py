"""Converts a form's input for the field readers, and converts their errors back for the page."""

import re
from collections.abc import Iterable
from itertools import zip_longest

from flask import request
from werkzeug.datastructures import MultiDict

from advisor.domain.organization import LANGUAGES
from advisor.errors import Code, InputError
from advisor.intake.departments import line_of, split_line
from advisor.model.allowed_values import AllowedValues
from advisor.model.department import DEPARTMENT_FIELDS
from advisor.model.everyday.steps import STEPS
from advisor.model.profile import PROFILE_FIELDS, SUGGESTED_INFECTION_LIMIT
from advisor.web.pages import speech
from advisor.words.choices import CHOICES, VALUES
from advisor.words.language import language
from fetchers.regions import all_called
from fetchers.tables.numbers import readings
from fetchers.tables.text import fold

ROW = ("name", *DEPARTMENT_FIELDS)  # a department's inputs, each named with "d_" before it
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[.,]\d{3})+")
_LARGE = ("employees", "incidence", "risk_floor", "risk_ceiling", "visitor_contacts")
# A page has no control with the name of a preset or a source. These replace the errors that name one.
_WITHOUT_PRESETS: dict[Code | None, InputError] = {
    "no_incidence_abroad": InputError(
        "%(value)s has no reported incidence here. Choose how your people work, to follow respiratory illness there"
    ),
    "only_a_level": InputError(
        "there is only a level of illness for this place. Choose how your people work, to get advice from it"
    ),
    "steps_in_a_wave": InputError("are not possible for a wave. Choose how your people work"),
    "steps_without_parts": InputError(
        "begin too late or never with these figures. Choose the figures of respiratory illness"
    ),
    "not_covered": InputError('the chosen figures do not cover "%(value)s"'),
}


def is_percent(name: str) -> bool:
    """Return whether a field is typed as a bare percentage. β is so small a share that its field keeps the % sign."""
    return name in PROFILE_FIELDS and PROFILE_FIELDS[name].share and name != "beta"


def from_form(sent: MultiDict[str, str]) -> bool:
    """Return whether one of our forms sent the request. In a link, 1 means 100%; in a percent field it means 1%."""
    return "form" in sent


def wants_exact() -> bool:
    return "exact" in request.values or request.values.get("show") == "exact"


def given_in(sent: MultiDict[str, str], names: Iterable[str]) -> dict[str, str]:
    typed = from_form(sent)
    given = {name: _plain(name, sent[name], typed) for name in names if name in sent}
    if given.get("infection_limit") == "number":  # the second answer to its question, with a field of its own
        number = _plain("infection_limit", sent.get("infection_limit_number", ""), typed)
        given["infection_limit"] = number if number.strip() else str(SUGGESTED_INFECTION_LIMIT)
    if "department" in names and "d_name" in sent:
        rows = (
            dict(zip(ROW, row, strict=True))
            for row in zip_longest(*(sent.getlist(f"d_{column}") for column in ROW), fillvalue="")
        )
        given["department"] = "\n".join(_line(row) for row in rows if "".join(row.values()).strip())
    elif "department" in given:
        given["department"] = "\n".join(sent.getlist("department"))
    if "steps" in given and len(chosen := sent.getlist("steps")) > 1:  # a select for each place
        given["steps"] = ",".join(filter(None, _swapped(chosen, sent.get("steps_were", "").split(",")))) or "none"
    return given


def _swapped(chosen: list[str], were: list[str]) -> list[str]:
    """Return the steps in order. A step that was chosen twice swaps places with the one that it replaced."""
    order = list(chosen)
    for now, before in zip(chosen, were, strict=False):
        kept_at = [at for at, pair in enumerate(zip(chosen, were, strict=False)) if pair == (now, now)]
        if now != before and kept_at and now in STEPS and not STEPS[now].repeatable:
            order[kept_at[0]] = before
    return order


def _line(row: dict[str, str]) -> str:
    cells = {name: " ".join(_plain(name, text, typed=True).replace(";", " ").split()) for name, text in row.items()}
    return line_of(row["name"].strip(), {name: cells[name] for name in DEPARTMENT_FIELDS})


def department_rows(lines: str) -> list[dict[str, str]]:
    return [cells | {"name": name} for name, cells in map(split_line, filter(str.strip, lines.splitlines()))]


def _plain(name: str, text: str, typed: bool) -> str:
    if name == "steps" or (name not in PROFILE_FIELDS and name not in _LARGE):
        return text
    bare, allowed = text.strip(), PROFILE_FIELDS.get(name, AllowedValues())
    if name in _LARGE and _THOUSANDS.fullmatch(bare) and (typed or allowed.whole):
        return re.sub("[.,]", "", bare)
    if allowed.share and allowed.bounds and "%" not in bare and (values := readings(bare).values()):
        # Whoever types 0.7 into a percent field means 70%.
        return (
            f"{bare}%" if min(values) > allowed.bounds[1] or (typed and is_percent(name) and min(values) >= 1) else text
        )
    if typed and name == "regional_vaccinated" and not bare:
        return "none"  # as an empty percent field shows it
    words = CHOICES.get(name, {}) | {word: VALUES[word] for word in allowed.keywords}
    spellings = {
        fold(language(code).gettext(said)): value
        for value, said in words.items()
        for code in (*LANGUAGES, speech().code)
    }
    return spellings.get(fold(bare), text)


def postcode_in(region: str) -> InputError | None:
    """Return an error if the region looks like a postcode. Many postcodes are also keys of distant districts."""
    if not (digits := re.search(r"(?:^|;)\s*(\d{4,5})\b", region)):
        return None
    return InputError(
        '"%(value)s" looks like a postcode. Choose your district or city from the list', "region", value=digits[1]
    )


def for_a_page(error: InputError) -> InputError:
    """Reword an error for a page, with shares in percent and regions by name."""
    values, inner = error.values, error.values.get("reason")
    if isinstance(inner, InputError):
        return InputError(error.template, error.field, **{**values, "reason": for_a_page(inner)})
    if error.code == "not_the_departments_sum" and (others := _outside_departments(error)) > 0:
        return InputError(
            "is %(employees)s, but the departments add up to %(total)s. Where do the other %(others)s work? "
            "Add a department for them, or correct this number",
            "employees",
            others=others,
            **values,
        )
    if own_wording := _WITHOUT_PRESETS.get(error.code):
        return InputError(own_wording.template, error.field, **values)
    if error.code == "out_of_range" and is_percent(error.field):
        most = round(100 * float(str(values["high"])))
        return InputError(
            'must be from 0 to %(high)s percent, not "%(value)s"', error.field, high=most, value=values["value"]
        )
    if error.code == "above_another_field" and is_percent(error.field):
        return InputError("must not be above %(part)s", error.field, part=values["part"])
    if error.code == "ambiguous_region" and (found := all_called(str(values["value"]))):
        *some, last = (region.label(speech().code) for region in found)
        return InputError(error.template, "region", value=values["value"], one=", ".join(some), other=last)
    return error


def _outside_departments(error: InputError) -> int:
    employees, total = (error.values.get(name) for name in ("employees", "total"))
    return employees - total if isinstance(employees, int) and isinstance(total, int) else 0
