"""The wording of each kind of advice.

Templates get it as `say`, and the template named after its `kind` lays it out.
"""

from advisor.domain.advice import Answer
from advisor.model.outcome import LimitOutcome, StepsOutcome, WaveOutcome
from advisor.words.kinds.closed import ClosedWording
from advisor.words.kinds.indicator import IndicatorWording
from advisor.words.kinds.limit import LimitWording
from advisor.words.kinds.no_figure import NoFigureWording
from advisor.words.kinds.steps import StepsWording
from advisor.words.kinds.wave import WaveWording
from advisor.words.language import dialect
from advisor.words.macros import Macros

AdviceWording = WaveWording | LimitWording | StepsWording


def wording_of(advice: Answer, code: str, overrides: str = "") -> AdviceWording | NoFigureWording:
    words = Macros(dialect(code, advice.figure), overrides)
    match advice.outcome:
        case WaveOutcome():
            return WaveWording(words, advice, advice.outcome)
        case StepsOutcome(level_only=True):
            return IndicatorWording(words, advice, advice.outcome)
        case StepsOutcome():
            return StepsWording(words, advice, advice.outcome)
        case LimitOutcome():
            return LimitWording(words, advice, advice.outcome)
    return (ClosedWording if advice.closed else NoFigureWording)(words, advice, None)
