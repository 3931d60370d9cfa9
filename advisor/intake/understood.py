"""Describes an imported site as it was understood, for the preview."""

from advisor.domain.organization import Organization
from advisor.domain.working_week import MONDAY_TO_FRIDAY
from advisor.intake.countries import country_name
from advisor.intake.presets import nearest_preset_name
from advisor.intake.states import state_called
from advisor.model.units import WORKING_DAYS
from advisor.service import Service
from advisor.words.closed_days import closed_days_in_words
from advisor.words.language import Language
from advisor.words.places import name_of, place
from advisor.words.working_week import working_week_in_words
from fetchers.places import country_of
from fetchers.regions import GERMANY


def as_understood(service: Service, site: Organization, speech: Language) -> str:
    """Describe how a site's place, preset, days and departments were understood."""
    _, profile = speech.gettext, site.profile
    parts = [place_in_full(service, site, speech)]
    parts.append(f"{_('Preset')}: {nearest_preset_name(profile)}")
    if profile["usual_days"] < WORKING_DAYS:
        parts.append(f"{speech.label('usual_days')}: {speech.number(profile['usual_days'], 1)}")
    if site.working_week != MONDAY_TO_FRIDAY:
        parts.append(f"{speech.label('working_week')}: {working_week_in_words(site.working_week, speech)}")
    if site.works_on_holidays:
        parts.append(speech.label("works_on_holidays"))
    if site.holiday_region:
        parts.append(f"{speech.label('holiday_region')}: {site.holiday_region}")
    if site.closed_days:
        parts.append(_("Closed: %(days)s") % {"days": closed_days_in_words(site.closed_days, speech)})
    if departments := ", ".join(department["name"] for department in profile["departments"]):
        parts.append(f"{_('Departments')}: {departments}")
    return "; ".join(parts)


def place_in_full(service: Service, site: Organization, speech: Language) -> str:
    """Name a site's place with its state, its country and its time zone, so that a wrong reading shows."""
    source = service.settings.sources.get(site.source)
    is_official = not (source and source.feed.regions == "own")
    names = [place(site.regions, is_official, speech, site.source)]
    if is_official:
        region = site.holiday_region and state_called(site.holiday_region)
        narrower = [region.name] if region and region.region == region.country else []
        names = [*narrower, *names, *_wider_places(site, speech)]
    elif source and source.country:
        names.append(country_name(source.country[:2], speech.code))
    return f"{', '.join(dict.fromkeys(names))} ({site.slot.timezone})"


def _wider_places(site: Organization, speech: Language) -> list[str]:
    """Return the names of the state and the country of a site's main region."""
    key, _ = max(site.regions, key=lambda region: region[1])
    if key.isdigit():
        return [name_of(key[:2], speech.code), name_of(GERMANY, speech.code)]
    return [name_of(country_of(key), speech.code)]
