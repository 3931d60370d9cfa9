"""A few points of the front, as a table."""

from functools import cached_property

from advisor.words.sentences.topic import Topic


class ChoiceSentences(Topic):
    @cached_property
    def choice_heads(self) -> list[str]:
        words = self.words("choices")
        if self.endemic:
            return [words.present(), words.sick_days(), words.working_days_lost()]
        return [words.present(), words.productivity(), words.infections(), words.risk_ratio()]

    @cached_property
    def choices(self) -> list[tuple[bool, list[str]]]:
        """Each row's cells, with whether it is the advised one."""
        speech, rows = self.speech, []
        for point in map(self.plan.at, self.plan.choices()):
            cells = [speech.number(point.present), speech.percent(point.productivity), speech.roughly(point.infections)]
            cells.append(f"{speech.number(point.risk_ratio, 2)}×")
            if self.endemic:
                days = (self.plan.sick_days(point.present) or 0, self.plan.working_days_lost(point.present))
                cells[1:] = [speech.about(max(each, 0)) for each in days]
            rows.append((point.present == self.plan.recommended_present, cells))
        return rows

    @cached_property
    def choices_note(self) -> str:
        return self.words("choices").note_on_days() if self.endemic else self.words("choices").note()
