"""The input of the model."""

from collections.abc import Sequence
from typing import NamedTuple

from advisor.model.everyday.diseases import Parts
from advisor.model.illness import Incidence
from advisor.model.profile import Profile


class Case(NamedTuple):
    """The model's input for one site in one week."""

    profile: Profile
    incidence: Incidence
    steps_before: int = 0  # the number of steps that the site took in the week before
    disease: str = "other"  # the disease that a plain incidence counts as, under the method `endemic`
    later_weeks: Sequence[Parts] = ()  # the illness to expect after this week, where there is an outlook
    level_only: bool = False  # the source gives only a level, so no sick days or people can be derived
