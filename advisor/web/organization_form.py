"""Reads a posted form into an organization, or leaves its faults and doubts in the form."""

from collections.abc import Sequence

from flask import request

from advisor.domain.organization import Organization, profile_with
from advisor.errors import InputError, InputErrors, collected
from advisor.intake.fields import read_organization
from advisor.intake.regions import RegionFinder
from advisor.web import form_input
from advisor.web.forms import Form
from advisor.web.pages import service, speech


def posted_organization(
    form: Form, names: Sequence[str], old: Organization | None, public: bool
) -> Organization | None:
    """The organization that was posted. Otherwise None, with the form's errors set."""
    given = form_input.given_in(request.form, [*names, "preset"])
    form.values |= given
    if public and not old:
        given.setdefault("language", speech().code)
    # The form offers only the sources that this visitor may choose.
    chosen = given.get("source", old and old.source)
    finder = RegionFinder(service(), public_only=public and not (old and chosen == old.source))
    errors: list[InputError] = []
    with collected(errors):
        new = read_organization(given, {}, finder, old)
    if public and form_input.from_form(request.form) and (postcode := form.postcode()):
        errors.append(postcode)
    if not errors and "anyway" not in request.form:
        errors, form.doubted = (found := _new_doubts(new, old)), bool(found)
    if errors:
        form.refuse(InputErrors(errors))
        return None
    return new


def _new_doubts(new: Organization, old: Organization | None) -> list[InputError]:
    """The warnings that can make advice wrong, except those that the stored organization already had."""

    def grave(organization: Organization) -> dict[str, InputError]:
        ignored = profile_with(organization.profile, beta=0).ignored_fields
        return {
            str(warning): warning for warning in service().warnings_about(organization) if warning.field not in ignored
        }

    known = grave(old) if old and not old.damaged else {}
    return [warning for text, warning in grave(new).items() if text not in known]
