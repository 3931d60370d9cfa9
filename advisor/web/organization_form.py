"""Reads a posted form into an organization, or leaves its faults and doubts in the form."""

import json
from collections.abc import Sequence

from flask import abort, request

from advisor.domain.organization import Organization, profile_with
from advisor.errors import InputError, InputErrors, collected, required
from advisor.intake.fields import as_cells, read_organization
from advisor.intake.presets import SET_BY_KIND_OF_WORK
from advisor.intake.regions import RegionFinder
from advisor.web import form_input
from advisor.web.changes import said
from advisor.web.forms import Form
from advisor.web.pages import service, speech


def form_of(organization: Organization, names: Sequence[str], public: bool) -> Form:
    """Return an organization's form. It remembers the values that it was opened with, however often it is sent."""
    form = Form.of(organization, public, preset=request.values.get("preset"))
    cells = as_cells(organization)
    form.opened_with = request.form.get("opened_with") or json.dumps({name: cells[name] for name in names})
    return form


def posted_organization(
    form: Form, names: Sequence[str], old: Organization | None, public: bool
) -> Organization | None:
    """Return the organization that was posted, or None with the form's errors set."""
    given = form_input.given_in(request.form, [*names, "preset"])
    form.values |= given
    if form.kind and given.get("preset") and form_input.from_form(request.form):
        given = dict.fromkeys(SET_BY_KIND_OF_WORK, "") | given  # the form hides only those that have their default
    if public and not old:
        given.setdefault("language", speech().code)
    # The form offers only the sources that this visitor may choose.
    chosen = given.get("source", old and old.source)
    finder = RegionFinder(service(), public_only=public and not (old and chosen == old.source), for_visitor=public)
    if given.get("holiday_region", "").strip() == (old and old.holiday_region):
        del given["holiday_region"]  # it was not edited, so it follows a new place
    errors: list[InputError] = []
    with collected(errors):
        new = read_organization(given, {}, finder, old)
        if old and not old.damaged:
            new = _with_changes_made_meanwhile(form, old, new, finder)
    is_typed = form_input.from_form(request.form)
    postcode = form.postcode() if is_typed else None
    if public and postcode:
        errors.append(postcode)
    is_left_empty = is_typed and "region" in given and not given["region"].strip()
    if public and is_left_empty and form.has_official_regions():
        errors = [error for error in errors if error.field != "region"] + [required("region")]
    if not errors and "anyway" not in request.form:
        errors = [*([_key_or_postcode(postcode, new)] if postcode else []), *_new_doubts(new, old)]
        form.doubted = bool(errors)
    if errors:
        form.refuse(InputErrors(errors))
        return None
    return new


def _with_changes_made_meanwhile(
    form: Form, stored: Organization, posted: Organization, finder: RegionFinder
) -> Organization:
    """Apply only what was changed in this form. A field that somebody else has changed too is refused once."""
    try:
        opened = dict(json.loads(form.opened_with))
    except (ValueError, TypeError, RecursionError):
        abort(400)
    now, typed = as_cells(stored), as_cells(posted)
    theirs = {name for name in now if name in opened and now[name] not in (opened[name], typed[name])}
    if not theirs:
        return posted
    if both := sorted(name for name in theirs if typed[name] != opened[name]):
        form.opened_with = json.dumps(opened | {name: now[name] for name in both})
        raise InputErrors([_changed_meanwhile(stored, name) for name in both])
    mine = {name: cell for name, cell in typed.items() if name not in theirs and cell != now[name]}
    return read_organization(mine, {}, finder, stored)


def _changed_meanwhile(stored: Organization, name: str) -> InputError:
    return InputError(
        "was changed to %(value)s after you opened this form. Save again to replace that",
        "departments" if name == "department" else name,
        value=said(stored, name),
    )


def _key_or_postcode(postcode: InputError, new: Organization) -> InputError:
    return InputError(
        '"%(value)s" is read as the official key of %(place)s. If it is a postcode, choose your district or city from '
        "the list",
        "region",
        value=postcode.values["value"],
        place=said(new, "region"),
    )


def _new_doubts(new: Organization, old: Organization | None) -> list[InputError]:
    """Return the warnings that can make advice wrong, except those that the stored organization already had."""

    def grave(organization: Organization) -> dict[str, InputError]:
        ignored = profile_with(organization.profile, beta=0).ignored_fields
        return {
            str(warning): warning for warning in service().warnings_about(organization) if warning.field not in ignored
        }

    known = grave(old) if old and not old.damaged else {}
    return [warning for text, warning in grave(new).items() if text not in known]
