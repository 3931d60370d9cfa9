"""What an operator's copy of an earlier web/parts.html or web/fields.html asks of a form."""

from typing import Any
from urllib.parse import urlencode

from advisor.model.profile import PROFILE_FIELDS
from advisor.words.choices import CHOICES
from advisor.words.fields import FIELDS

_COMMON = ("employees", "contacts", "vaccinated", "test_interval", "home_productivity")


class ReleasedForm:
    input: Any  # the method of the form that inherits from this

    def query_for(self, preset: str) -> str:
        """Return the query of a link to the form for another kind of work. It keeps the site's place and size."""
        carried = {name: self.input(name).value for name in ("region", "employees")}
        return urlencode({"preset": preset, **(carried if all(carried.values()) else {})})

    def source_label(self, name: str) -> str:
        return str(dict(self.input("source").options)[name])

    def describe(self, name: str) -> dict[str, Any]:
        choices = None if name in CHOICES else [value for value, _ in self.input(name).options]
        suggestions = list(PROFILE_FIELDS[name].keywords) if name in PROFILE_FIELDS else []
        return {"words": FIELDS[name], "choices": choices, "suggestions": suggestions}

    def profile_fields(self, common: bool) -> list[str]:
        return [name for name in PROFILE_FIELDS if (name in _COMMON) == common]
