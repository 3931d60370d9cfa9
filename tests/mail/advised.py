"""Weekly mail from invented figures, with no service: only the model, the wording and the composer."""

from datetime import UTC, date, datetime, timedelta

from advisor.cycle.questions import Question, answer_all
from advisor.domain.advice import Advice
from advisor.domain.figure import Estimate, Figure
from advisor.domain.organization import Organization
from advisor.mail.compose import Composer
from advisor.mail.links import Links
from advisor.settings.loading import load_settings
from advisor.store.history import Week
from tests.servers import parse

ADVENT, FEBRUARY = date(2024, 12, 13), date(2022, 2, 4)  # Fridays
_NOW = datetime(2024, 12, 13, tzinfo=UTC)


def measured(incidence, before=None):
    """A function of the Friday. `before` is the incidence of the weeks before."""
    trend = (*[incidence if before is None else before] * 11, incidence)
    dresden = {"source": "rki", "regions": (("14612", 1.0),), "beta": 0.1, "disease": "COVID-19", "current": True}
    return lambda friday: Figure(**dresden, day=friday - timedelta(days=1), reported=incidence, trend=trend)


def estimated(ill, influenza=3.0, covid=225.0, later=None, missing=()):
    """A function of the Friday. So many of 100,000 fall ill, also in the five weeks after unless `later` has those."""

    def parts(total):
        return ("influenza", influenza), ("covid", covid), ("other", total - influenza - covid)

    estimate = Estimate(weeks_ahead=2, parts=parts(ill), likely_within=1.22, missing=missing, assumed=True)
    germany = {"source": "respiratory", "regions": (("00", 1.0),), "beta": 0.01, "rough": True, "current": True}
    weeks = {"trend": (ill,) * 52, "later_weeks": tuple(map(parts, later or [ill] * 5))}
    return lambda friday: Figure(**germany, **weeks, day=friday - timedelta(days=5), reported=ill, estimate=estimate)


def advised(profile, *figures, first=ADVENT):
    """An advice for each figure, week after week."""
    weeks, before = [], None
    for week, figure_on in enumerate(figures):
        friday = first + timedelta(weeks=week)
        monday, figure = friday + timedelta(days=3), figure_on(friday)
        asked = Advice(profile=profile, figure=figure, regions=figure.regions, week_start=monday, advised_on=friday)
        weeks += answer_all([Question(asked, before, last_mail=before and before.announced)])
        before = Week(week, monday, weeks[-1].announced, _NOW)
    return weeks


def bytes_of(advice, language="en", name="Acme"):
    composer = Composer(load_settings(environ={}), Links("", "secret", 30))
    site = Organization(name=name, emails=(), regions=advice.regions, profile={}, language=language)
    return composer.message(composer.weekly(site, advice, None), "a@example.org", "<1@example.org>", _NOW)


def mail_of(advice, language="en", name="Acme"):
    return parse(bytes_of(advice, language, name))
