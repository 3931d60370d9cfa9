"""The Free State of Saxony's service: one day's incidence for the state and its districts."""

from datetime import timedelta
from typing import Any

import numpy as np

from fetchers import regions
from fetchers.errors import BadValue
from fetchers.release import PER, Release, Request, Series
from fetchers.renamed_columns import how_to_follow, names_in_file
from fetchers.tables import dates, numbers, records
from fetchers.tables.columns import Skipped
from fetchers.tables.reader import text_encoding

_STAMP, _OVERVIEW = "stateOfDataApi.jsp", "infectionOverview.jsp"


def read(request: Request) -> Release:
    in_file = names_in_file(("lastUpdate", "incidence"), request.options.columns)
    if (stamp := _object(request, _STAMP).get(in_file["lastUpdate"])) is None:
        raise BadValue(f"{_STAMP}: {in_file['lastUpdate']} is missing. {how_to_follow('lastUpdate')}")
    try:
        day = dates.day_of(str(stamp)) - timedelta(days=1)
    except BadValue as error:
        raise BadValue("%(name)s: lastUpdate %(reason)s", name=_STAMP, reason=str(error)) from None
    if day > request.today:
        raise BadValue("%(name)s: lastUpdate %(value)s is in the future", name=_STAMP, value=stamp)

    series, skipped = {}, Skipped()
    entries, field = _object(request, _OVERVIEW), in_file["incidence"]
    if entries and not any(isinstance(entry, dict) and field in entry for entry in entries.values()):
        raise BadValue(f"{_OVERVIEW}: {field} is missing. {how_to_follow('incidence')}")
    for name, entry in entries.items():
        try:
            key = regions.official_key(name) or ""
            if not key.startswith("14"):
                raise BadValue("is an unknown region")
            value = numbers.number(entry.get(field) if isinstance(entry, dict) else None)
            if not 0 <= value <= PER:
                raise BadValue("%(value)s is impossible", value=value)
            series[key] = Series.of(key, day.toordinal(), np.array([value]))
        except BadValue as error:
            skipped.add(f"{_OVERVIEW}, incidence of {name[:40]}: {error}")
    return Release(series, "saxony", day.toordinal(), skipped=skipped, understood={"date": "lastUpdate, less a day"})


def _object(request: Request, name: str) -> dict[str, Any]:
    data = request.get(name)
    try:
        parsed = records.document(data, text_encoding(data))
    except BadValue as error:
        raise BadValue("%(name)s: %(reason)s", name=name, reason=str(error)) from None
    if not isinstance(parsed, dict):
        raise BadValue("%(name)s: it is not a JSON object", name=name)
    return parsed
