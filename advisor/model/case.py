"""What the model is asked."""

from collections.abc import Sequence
from typing import NamedTuple

from advisor.model.everyday.diseases import Parts
from advisor.model.illness import Incidence
from advisor.model.profile import Profile


class Case(NamedTuple):
    """One site in one week."""

    profile: Profile
    incidence: Incidence
    steps_before: int = 0  # the number that the site took in the week before
    disease: str = "other"  # what a bare incidence counts as, where diseases are told apart
    later_weeks: Sequence[Parts] = ()  # the illness to expect after this week, where there is an outlook
    level_only: bool = False  # the illness only stands for a level, so no days or people follow from it
