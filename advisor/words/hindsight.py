"""Words the comparison of a site's own rule with the limit of the same cost."""

from advisor.model.hindsight import Hindsight
from advisor.words.infection_limit import limit_in_words
from advisor.words.macros import Macros

_SMALLEST_SHARE_TOLD = 0.005


def hindsight_in_words(words: Macros, hindsight: Hindsight, employees: int) -> list[str]:
    """Return what the site's own rule would have cost, and what the limit of the same cost would have spared."""
    say, own = words.hindsight, hindsight.own
    if own.working_days_lost > 0:
        cost = say.own_rule(hindsight.weeks, own.working_days_lost, own.infections)
    else:
        cost = say.own_rule_is_free(hindsight.weeks, own.infections)
    if (same := hindsight.same_cost) is None:
        return [cost, say.all_cost_more()]
    limit, spared = same.infection_limit, own.infections - same.total.infections
    in_words = limit_in_words(words, limit * employees / 100)
    if spared > _SMALLEST_SHARE_TOLD * own.infections:
        return [cost, say.spares(limit, in_words, spared, spared / own.infections)]
    return [cost, say.spares_nothing(limit, in_words)]
