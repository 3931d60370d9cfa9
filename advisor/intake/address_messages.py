"""The errors and remarks about an address."""

from dataclasses import dataclass

from advisor.errors import InputError
from advisor.intake.countries import country_name
from advisor.intake.states import COUNTRIES_WITH_STATES, State
from advisor.words.language import Language


@dataclass(frozen=True)
class NamedCountry:
    """A country inside a message, which is named when the reader's language is known."""

    code: str

    def in_language(self, speech: Language) -> str:
        return country_name(self.code, "de") if speech.code == "de" else str(self)

    def __str__(self) -> str:
        name = country_name(self.code)
        return f"the {name}" if name.startswith(("United", "Netherlands", "Philippines")) else name


class NoFigures(InputError):
    """The place was understood, but no source covers it."""


def no_figures(country: str) -> NoFigures:
    return NoFigures("We have no figures for %(country)s", "region", country=NamedCountry(country))


def ambiguous(text: str, one: str, other: str) -> InputError:
    error = InputError('"%(value)s" is ambiguous; use %(one)s or %(other)s', "region", value=text, one=one, other=other)
    return error.with_code("ambiguous_region")


def two_readings(text: str, state: State, country: str) -> InputError:
    return InputError(
        '"%(value)s" can mean %(state)s or %(country)s; write out the one that you mean',
        "region",
        value=text[:60],
        state=state.name,
        country=NamedCountry(country),
    )


def unknown_part(text: str, field: str, meant: str | None) -> InputError:
    if meant:
        return InputError('"%(value)s" is unknown; did you mean "%(meant)s"?', field, value=text[:60], meant=meant)
    if field == "country":
        return InputError('"%(value)s" is not a country; use a name or an ISO code such as AT', field, value=text[:60])
    return InputError(
        '"%(value)s" is not a state or country that we know. Give the country too, or leave this part out',
        field,
        value=text[:60],
    )


def not_inside(inner: str, outer: object, field: str) -> InputError:
    return InputError("%(value)s is not in %(state)s", field, value=inner[:60], state=outer)


def state_stands_in(town: str, state: State) -> InputError:
    return InputError(
        '"%(value)s" is not known in %(state)s, so that state is used', "region", value=town[:60], state=state.name
    )


def state_is_missing(town: str, country: str) -> InputError:
    return InputError(
        'the state of "%(value)s" is missing, so the figures for all of %(country)s are used',
        "region",
        value=town[:60],
        country=NamedCountry(country),
    )


def state_is_needed(town: str, postcode: str) -> InputError:
    return InputError(
        '"%(value)s" is not known under the postcode %(postcode)s. Give its state, or abroad its country',
        "region",
        value=town[:60],
        postcode=postcode,
    )


def state_not_used(text: str, country: str) -> InputError:
    values = {"value": text[:60], "country": NamedCountry(country)}
    if country in COUNTRIES_WITH_STATES:
        return InputError('"%(value)s" is not a state that we know in %(country)s, and was not used', "state", **values)
    return InputError(
        '"%(value)s" was not checked, because all of %(country)s has the same figures and holidays', "state", **values
    )


def lies_elsewhere(town: str, known: State, given: State) -> InputError:
    return InputError(
        '"%(value)s" is in %(other)s, not in %(state)s. The holidays of %(state)s are used',
        "state",
        value=town[:60],
        other=known.name,
        state=given.name,
    )


def uses_former_district(name: str, former: str) -> InputError:
    return InputError(
        "%(value)s uses the figures of %(other)s, to which it belonged until 2025", "region", value=name, other=former
    )
