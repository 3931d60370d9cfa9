"""What an operator's copy of the first release's web/parts.html asks of a form."""

from typing import Any

from advisor.model.profile import PROFILE_FIELDS
from advisor.words.choices import CHOICES
from advisor.words.fields import FIELDS

_COMMON = ("employees", "contacts", "vaccinated", "test_interval", "home_productivity")


class ReleasedForm:
    input: Any  # the method of the form that inherits from this

    def source_label(self, name: str) -> str:
        return str(dict(self.input("source").options)[name])

    def describe(self, name: str) -> dict[str, Any]:
        choices = None if name in CHOICES else [value for value, _ in self.input(name).options]
        suggestions = list(PROFILE_FIELDS[name].words) if name in PROFILE_FIELDS else []
        return {"words": FIELDS[name], "choices": choices, "suggestions": suggestions}

    def profile_fields(self, common: bool) -> list[str]:
        return [name for name in PROFILE_FIELDS if (name in _COMMON) == common]
