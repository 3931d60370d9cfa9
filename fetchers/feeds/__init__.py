"""The kinds of feed and their defaults. A kind's module has `read(request) -> Release`."""

from dataclasses import dataclass
from typing import Literal

_RKI = "https://raw.githubusercontent.com/robert-koch-institut"
_RKI_CREDIT = "Robert Koch-Institut (CC BY 4.0)"


@dataclass(frozen=True)
class Feed:
    module: str  # named, not imported: reading needs pandas, and most cycles read nothing
    url: str = ""
    credit: str = ""
    disease: str = ""
    beta: float = 0.10
    max_age_days: int | None = 10  # None: by whether the figures turn out daily or weekly
    fallback: str = ""
    regions: Literal["districts", "states", "own"] = "districts"
    key_prefix: str = ""  # of the official keys that it covers


FEEDS = {
    "rki": Feed(
        "fetchers.feeds.rki",
        f"{_RKI}/COVID-19_7-Tage-Inzidenz_in_Deutschland/main/COVID-19-Faelle_7-Tage-Inzidenz_Landkreise.csv",
        _RKI_CREDIT,
        "COVID-19",
    ),
    "saxony": Feed(
        "fetchers.feeds.saxony",
        "https://www.coronavirus.sachsen.de/corona-statistics/rest/",
        "Freistaat Sachsen",
        "COVID-19",
        fallback="rki",
        key_prefix="14",
    ),
    "influenza": Feed(
        "fetchers.feeds.weekly",
        f"{_RKI}/Influenzafaelle_in_Deutschland/main/IfSG_Influenzafaelle.tsv",
        _RKI_CREDIT,
        "Influenza",
        beta=0.02,
        max_age_days=21,
        regions="states",
    ),
    "rsv": Feed(
        "fetchers.feeds.weekly",
        f"{_RKI}/Respiratorische_Synzytialvirusfaelle_in_Deutschland/main/IfSG_RSVfaelle.tsv",
        _RKI_CREDIT,
        "RSV",
        beta=0.02,
        max_age_days=21,
        regions="states",
    ),
    "table": Feed("fetchers.own.table", max_age_days=None, regions="own"),
}
