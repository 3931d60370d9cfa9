"""Adds the built-in sources to the section [sources], before it is validated."""

from typing import Any

from advisor.settings.sources import pathogen_name
from fetchers.feeds import BUILT_IN_SOURCES, FEEDS, SURVSTAT_COVID

# The first public source is the visitors' default, so only these stand before the operator's own.
_LISTED_FIRST = ("rki", "saxony", "influenza", "rsv")
# The service needs these even if a source of another kind has taken their name.
_ALWAYS_THERE = ("respiratory", *FEEDS["respiratory"].inputs, "cdc", "ecdc")


def with_built_in(given: dict[str, Any]) -> dict[str, Any]:
    """Return all sources. A built-in one whose name the operator has taken is called `builtin_NAME`."""
    sources: dict[str, Any] = {name: {} for name in _LISTED_FIRST} | given
    sources |= {name: {} for name in BUILT_IN_SOURCES if name not in sources}
    if malformed := {name: source for name, source in given.items() if not isinstance(source, dict)}:
        return malformed  # validation names the fault
    for name, source in sources.items():
        defining = BUILT_IN_SOURCES.get(name, {"kind": name} if name in FEEDS else {})
        if defining and _kind(defining | source) == defining["kind"]:
            sources[name] = defining | source

    kinds = set(map(_kind, sources.values()))
    missing = [name for name in _ALWAYS_THERE if name not in kinds]
    missing += [name for name in ("survstat", "survstat_influenza") if _kind(sources[name]) != "survstat"]
    for name in missing:
        sources[f"builtin_{name}"] = BUILT_IN_SOURCES[name] | sources.get(f"builtin_{name}", {})
    _link_rki_to_survstat(sources, "builtin_survstat" if "survstat" in missing else "survstat")
    return sources


def _link_rki_to_survstat(sources: dict[str, Any], survstat: str) -> None:
    """Make SurvStat the daily file's fallback, with the same multiplier and β, because both count the same cases."""
    is_covid = pathogen_name(str(sources[survstat].get("pathogen", SURVSTAT_COVID))) == SURVSTAT_COVID
    for source in sources.values():
        if _kind(source) == "rki":
            source.setdefault("fallback", survstat if is_covid else "")
    if sources["rki"].get("fallback") == survstat:
        inherited = {key: value for key, value in sources["rki"].items() if key in ("multiplier", "beta")}
        sources[survstat] = inherited | sources[survstat]


def _kind(source: dict[str, Any]) -> str:
    return str(source.get("kind", "")).strip().lower()
