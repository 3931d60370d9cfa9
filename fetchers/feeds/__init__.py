"""The kinds of feed and their defaults. A kind's module has `read(request) -> Release`."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

_RKI = "https://raw.githubusercontent.com/robert-koch-institut"
_RKI_CREDIT = "Robert Koch-Institut (CC BY 4.0)"
_AMELAG_CREDIT = "Robert Koch-Institut, Umweltbundesamt (CC BY 4.0)"


@dataclass(frozen=True)
class Feed:
    module: str  # named, not imported: reading needs pandas, and most cycles read nothing
    url: str = ""
    credit: str = ""
    disease: str = ""
    beta: float = 0.10
    max_age_days: int | None = 10  # None: by whether the figures turn out daily or weekly
    fallback: str = ""
    regions: Literal["districts", "states", "nation", "places", "own"] = "districts"
    key_prefix: str = ""  # of the official keys that it covers
    acts_as: str = "other"  # the row of the endemic method's table of diseases
    rough: bool = False  # its figures are estimates, to be shown with two digits
    pause_days: int = 0  # the age that its newest figure reaches when the publisher takes a break
    leap: float = 10  # about the factor from which a rise or fall is doubtful
    unfinished_days: int = 0  # for so long after a week has ended, the newest release may hold only a part of it
    ends_whole: bool = False  # its last day or week counts even if the file was first seen during it
    unit: str = ""  # of a figure that is no incidence, where it has one
    inputs: tuple[str, ...] = ()  # the kinds that it is computed from, in place of a module and a URL
    timeout_seconds: float = 30
    credit_has_date: bool = False  # its terms ask for the date of the query beside the credit


FEEDS = {
    "rki": Feed(
        "fetchers.feeds.rki",
        f"{_RKI}/COVID-19_7-Tage-Inzidenz_in_Deutschland/main/COVID-19-Faelle_7-Tage-Inzidenz_Landkreise.csv",
        _RKI_CREDIT,
        "COVID-19",
        fallback="survstat",
        acts_as="covid",
    ),
    "saxony": Feed(
        "fetchers.feeds.saxony",
        "https://www.coronavirus.sachsen.de/corona-statistics/rest/",
        "Freistaat Sachsen",
        "COVID-19",
        fallback="rki",
        key_prefix="14",
        ends_whole=True,
        acts_as="covid",
    ),
    "influenza": Feed(
        "fetchers.feeds.weekly",
        f"{_RKI}/Influenzafaelle_in_Deutschland/main/IfSG_Influenzafaelle.tsv",
        _RKI_CREDIT,
        "Influenza",
        beta=0.02,
        max_age_days=21,
        regions="states",
        acts_as="influenza",
    ),
    "rsv": Feed(
        "fetchers.feeds.weekly",
        f"{_RKI}/Respiratorische_Synzytialvirusfaelle_in_Deutschland/main/IfSG_RSVfaelle.tsv",
        _RKI_CREDIT,
        "RSV",
        unfinished_days=4,
        beta=0.02,
        max_age_days=21,
        regions="states",
    ),
    "grippeweb": Feed(
        "fetchers.feeds.grippeweb",
        f"{_RKI}/GrippeWeb_Daten_des_Wochenberichts/main/GrippeWeb_Daten_des_Wochenberichts.tsv",
        _RKI_CREDIT,
        "Self-reported respiratory illness",
        beta=0.01,
        max_age_days=28,
        regions="nation",
        rough=True,
        leap=5,
    ),
    "wastewater": Feed(
        "fetchers.feeds.wastewater",
        f"{_RKI}/Abwassersurveillance_AMELAG/main/amelag_aggregierte_kurve.tsv",
        _AMELAG_CREDIT,
        "COVID-19, estimated from wastewater",
        beta=0.01,
        max_age_days=35,
        regions="nation",
        acts_as="covid",
        rough=True,
        pause_days=70,
    ),
    "respiratory": Feed(
        "",
        credit=_AMELAG_CREDIT,
        disease="Respiratory illness",
        beta=0.01,
        max_age_days=28,
        regions="nation",
        rough=True,
        inputs=("grippeweb", "influenza", "wastewater"),
    ),
    "cdc": Feed(
        "fetchers.feeds.cdc",
        "https://data.cdc.gov/resource/vjzj-u7u8.csv?pathogen=ARI&$order=date,geography&$limit=1000000",
        "CDC, National Syndromic Surveillance Program (public domain)",
        "Share of emergency visits for acute respiratory illness",
        beta=0.01,
        max_age_days=28,
        regions="places",
        leap=4,
        ends_whole=True,
        unit="%",
    ),
    "ecdc": Feed(
        "fetchers.feeds.ecdc",
        "https://raw.githubusercontent.com/EU-ECDC/Respiratory_viruses_weekly_data/main/data/ILIARIRates.csv",
        "European Centre for Disease Prevention and Control (EUPL 1.2)",
        "Rate of doctors’ consultations for respiratory illness",
        beta=0.01,
        max_age_days=28,
        regions="places",
    ),
    "survstat": Feed(
        "fetchers.feeds.survstat",
        "https://tools.rki.de/SurvStat/SurvStatWebService.svc",
        "Robert Koch-Institut: SurvStat@RKI 2.0",
        max_age_days=21,
        ends_whole=True,  # its reader leaves out the running week
        credit_has_date=True,
        timeout_seconds=120,
    ),
    "table": Feed("fetchers.own.table", max_age_days=None, regions="own", ends_whole=True),
}

SURVSTAT_COVID, SURVSTAT_INFLUENZA = "COVID-19", "Influenza, saisonal"
# By SurvStat's name of a disease, the feed whose defaults for that disease apply.
SURVSTAT_PATHOGENS = {SURVSTAT_COVID: "rki", SURVSTAT_INFLUENZA: "influenza", "RSV (Meldepflicht gemäß IfSG)": "rsv"}

# The sources that exist without any setting, each with the settings that define it.
BUILT_IN_SOURCES = {name: {"kind": name} for name in FEEDS if name != "table"} | {
    "survstat_influenza": {"kind": "survstat", "pathogen": SURVSTAT_INFLUENZA}
}


@cache
def feed_of(kind: str, pathogen: str | None = None) -> Feed:
    """Return a kind's defaults. SurvStat's depend on the disease that it is asked for."""
    if pathogen is None:
        return FEEDS[kind]
    if pathogen not in SURVSTAT_PATHOGENS:
        return replace(FEEDS[kind], disease=pathogen, beta=FEEDS["influenza"].beta)
    alike = FEEDS[SURVSTAT_PATHOGENS[pathogen]]
    return replace(FEEDS[kind], disease=alike.disease, beta=alike.beta, acts_as=alike.acts_as)
