"""A few points of the front, as a table."""

from functools import cached_property

from advisor.words.sentences.topic import Topic


class ChoiceSentences(Topic):
    @cached_property
    def choice_heads(self) -> list[str]:
        words = self.words("choices")
        return [words.present(), words.productivity(), words.infections(), words.risk_ratio()]

    @cached_property
    def choices(self) -> list[tuple[bool, list[str]]]:
        """Each row's cells, with whether it is the advised one."""
        speech, rows = self.speech, []
        for point in map(self.plan.at, self.plan.choices()):
            cells = [speech.number(point.present), speech.percent(point.productivity), speech.roughly(point.infections)]
            cells.append(f"{speech.number(point.risk_ratio, 2)}×")
            rows.append((point.present == self.plan.recommended_present, cells))
        return rows

    @cached_property
    def choices_note(self) -> str:
        return self.words("choices").note()
