"""What an organization could change, and what that would bring."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from advisor.words.sentences.topic import Topic


class MeasureSentences(Topic):
    @cached_property
    def improvements(self) -> list[tuple[str, str]]:
        """Each change that would let more people in, and how many."""
        levers = self.alternatives.get("levers", ())
        return [(self._named(each), self.words("measures").up_to(each["present"])) for each in levers]

    def _named(self, measure: Mapping[str, Any]) -> str:
        words, plan = self.words("measures"), self.plan
        if measure["field"] == "contacts":
            return words.contacts(plan.profile.contacts_at(plan.recommended_present), measure["value"])
        return str(getattr(words, measure["field"])(measure["value"]))
