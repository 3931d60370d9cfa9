"""Each department's number, and the rule by which its people take turns."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from advisor.words.sentences.topic import Topic

_NAMED_SHARES = [Fraction(*each) for each in ((1, 10), (1, 5), (1, 4), (1, 3), (1, 2))]
_RULES_SAID = 3


class DepartmentSentences(Topic):
    @cached_property
    def _rows(self) -> list[dict[str, Any]]:
        return self.plan.departments() or []

    @cached_property
    def _room_for_more(self) -> bool:
        return self.plan.announced_present != self.plan.recommended_present

    @cached_property
    def department_heads(self) -> list[str]:
        words = self.words("departments")
        return [words.department(), words.present(), *([words.most_work()] if self._room_for_more else [])]

    @cached_property
    def departments(self) -> list[list[str]]:
        """Nothing where all of each come."""
        words, rows = self.words("departments"), []
        for each in self._rows if self.plan.recommended_present < self.plan.profile.employees else ():
            announced = each["allowed_present" if self._room_for_more else "present"]
            rows.append([each["name"], words.of(announced, each["employees"])])
            if self._room_for_more:
                rows[-1].append(self.speech.number(each["present"]))
        return rows

    @cached_property
    def rota_rule(self) -> str:
        """Where people only may come, and need not, there is nothing to share out."""
        words, plan = self.words("departments"), self.plan
        groups = self._rows or [{"name": "", "employees": plan.profile.employees, "present": plan.recommended_present}]
        sharing = [each for each in groups if 0 < each["present"] < each["employees"]]
        if not sharing or self._room_for_more:
            return ""
        if len(sharing) > _RULES_SAID:
            return words.take_turns_everywhere()
        return " ".join(
            self._rule(each["name"], each["employees"], each["employees"] - each["present"]) for each in sharing
        )

    def _rule(self, name: str, people: int, at_home: int) -> str:
        words = self.words("departments")
        whose = words.named(name) if name else words.the_staff()
        if at_home == 1:
            return words.one_at_home(whose)
        if (share := Fraction(at_home, people)) in _NAMED_SHARES:
            return words.share_at_home(share.denominator, whose)
        return words.some_at_home(at_home, whose)
