"""Words a limit on infections in the terms of one site."""

from advisor.words.macros import Macros

_TOLD_BY_THE_WEEK_FROM = 0.6  # infections a week. Fewer are told as one infection in so many weeks


def limit_in_words(words: Macros, infections_a_week: float) -> str:
    """Return a phrase such as "one infection in four weeks" or "3 infections a week"."""
    if not infections_a_week:
        return words.infection_limit.zero()
    if infections_a_week < _TOLD_BY_THE_WEEK_FROM:
        return words.infection_limit.one_in(words.speech.rounded(1 / infections_a_week))
    return words.infection_limit.a_week(words.speech.roughly(infections_a_week))
