"""Names what a source's figure measures. The ECDC's file has a different series for each country."""

from typing import NamedTuple

from advisor.settings.sources import SourceSettings
from fetchers.places import place_of


class SeriesName(NamedTuple):
    figure: str
    illness: str = ""  # what its level describes, unless that is all respiratory illness


ECDC_SERIES = {
    "ARI 15-64": SeriesName("Rate of doctors’ consultations for acute respiratory illness (ages 15 to 64)"),
    "ARI total": SeriesName("Rate of doctors’ consultations for acute respiratory illness"),
    "ILI 15-64": SeriesName(
        "Rate of doctors’ consultations for influenza-like illness (ages 15 to 64)", "Influenza-like illness"
    ),
    "ILI total": SeriesName("Rate of doctors’ consultations for influenza-like illness", "Influenza-like illness"),
}
_OF_ONE_DISEASE = ("rki", "saxony", "survstat", "influenza", "rsv", "wastewater")


def series_name(source: SourceSettings, region: str) -> SeriesName:
    """Return the names for a region's figure. The setting `disease` overrules the name of the figure."""
    if source.kind == "ecdc" and (place := place_of(region)) and place.series:
        name = ECDC_SERIES[place.series]
        return name if source.disease == source.feed.disease else name._replace(figure=source.disease)
    return SeriesName(source.disease, source.disease if source.kind in _OF_ONE_DISEASE else "")
