"""The words for advice with steps."""

from functools import cached_property

from advisor.domain.advice import Answer
from advisor.model.outcome import StepsOutcome
from advisor.words.kinds.wording import Wording
from advisor.words.macros import Macros
from advisor.words.topics.basis import EverydayBasis
from advisor.words.topics.front import FrontTopic, FrontWithoutSteps
from advisor.words.topics.outlook import OutlookTopic
from advisor.words.topics.savings import SavingTopic
from advisor.words.topics.steps import StepTopic
from advisor.words.topics.topic import TerminalTable, capitalized, said


class StepsWording(Wording[StepsOutcome]):
    kind = "steps"

    def __init__(self, words: Macros, advice: Answer, outcome: StepsOutcome) -> None:
        super().__init__(words, advice, outcome)
        self.steps = StepTopic(words, advice, outcome)
        self.savings = SavingTopic(words, advice, outcome)
        self.outlook = OutlookTopic(words, advice, outcome)
        self.front: FrontTopic = FrontWithoutSteps(words, advice, outcome)
        self.basis = EverydayBasis(words, advice, outcome)
        self.quiet = not outcome.steps_taken

    @cached_property
    def answer(self) -> str:
        return f"{self.steps.action}; {self.steps.attendance}"

    @cached_property
    def headline(self) -> str:
        return capitalized(self.steps.action)

    @cached_property
    def attendance_sentence(self) -> str:
        return f"{capitalized(self.steps.attendance)}."

    @cached_property
    def why(self) -> str:
        """Return all instructions in one paragraph, for a mail program's preview."""
        return " ".join(
            [
                *(instruction.text for instruction in self.steps.instructions),
                *self.steps.remarks_on_steps,
                *said(self.outlook.steps_coming),
            ]
        )

    @cached_property
    def expectation(self) -> list[str]:
        """Return the people off (or, without an outlook, the sick days), and the steps' saving and cost."""
        expected = self.outlook.people_off or [self.savings.sick_days_to_expect]
        return [*expected, *self.savings.saving_and_cost]

    @cached_property
    def illness_in_brief(self) -> list[str]:
        """Describe the illness briefly. A quiet week's mail has one screen, without the diseases' shares or a chart."""
        illness = self.illness
        rest = illness.missing_parts if self.quiet else [*illness.split, illness.state_influenza]
        return said(self.steps.chosen_caution, illness.how_many_ill, *illness.why_this_level, *rest, *self.source.notes)

    @cached_property
    def about_the_front(self) -> list[str]:
        return said(self.front.arrival, self.front.background)

    @cached_property
    def policy(self) -> str:
        return self.words.steps.policy(self.profile.caution)

    @cached_property
    def small_print(self) -> list[str]:
        return [*self._origin_of_an_estimate(), *self.basis.limits, self.basis.model_credit]

    def in_the_terminal(self) -> tuple[list[str], list[str], list[TerminalTable]]:
        """Return the lines before the figure, the lines after it, and the tables."""
        steps, attendance = self.steps, self.outcome.attendance
        numbered = (f"{number}. {instruction.text}" for number, instruction in enumerate(steps.instructions, 1))
        departments = [self.by_department.table] if attendance.announced_present < attendance.usual_present else []
        return (
            [
                *steps.attendance_by_department,
                *numbered,
                *steps.remarks_on_steps,
                self.outlook.steps_coming,
                " ".join(self.expectation),
            ],
            [self.outlook.strip_in_words],
            departments if self.indicator else [*departments, self.front.table],
        )
