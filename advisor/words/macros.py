"""The macros of templates/sentences, as `words.TOPIC.MACRO(…)`. `make lint` writes their signatures for mypy."""

from advisor.words.language import language
from advisor.words.macro_files import MacroFile, macro_file


class Macros:
    def __init__(self, code: str, overrides: str) -> None:
        self.speech = language(code)
        self.overrides = overrides

    def __getattr__(self, topic: str) -> MacroFile:
        found = vars(self)[topic] = macro_file(topic, self.speech.tag, self.overrides)
        return found
