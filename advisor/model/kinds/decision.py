"""The base class of all decisions, which also fills in the parts that all outcomes share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from advisor.model.case import Case
from advisor.model.curves import Curves
from advisor.model.front import Front
from advisor.model.illness import Illness, Incidence
from advisor.model.outcome import Assumed, Attendance, DepartmentNumbers, FrontSummary, Limit, Outcome, Point
from advisor.model.profile import AIR_CHANGES, Profile
from advisor.model.profile_warnings import concerns
from advisor.model.units import LONGEST_OUTBREAK


@dataclass(eq=False, slots=True)
class Decision(ABC):
    """The number of people on site. It is quick to compute, and `outcome` then computes everything else."""

    front: Front
    recommended_present: int
    allowed_present: int
    announced_present: int
    limited_by: Limit

    @staticmethod
    @abstractmethod
    def illness_of(profile: Profile, incidence: Incidence, disease: str = "other", /) -> Illness: ...

    @classmethod
    @abstractmethod
    def on_fronts(cls, fronts: Sequence[Front], cases: Sequence[Case]) -> list[Self]: ...

    @abstractmethod
    def outcome(self) -> Outcome:
        """Return the outcome, except for the parts that need further fronts, such as the effects of measures."""

    @classmethod
    def whole_outcomes(cls, decisions: Sequence[Self]) -> Sequence[Outcome]:
        return [decision.outcome() for decision in decisions]

    @classmethod
    def of(cls, cases: Sequence[Case], curves: Sequence[Curves]) -> list[Self]:
        fronts = []
        for case, own_curves in zip(cases, curves, strict=True):
            illness = cls.illness_of(case.profile, case.incidence, case.disease)
            fronts.append(Front.of(case.profile, illness, own_curves, case.profile.advisable))
        return cls.on_fronts(fronts, cases)

    def _common_parts(self, attendance: Attendance, recommended: Point, contacts_with: int) -> dict[str, Any]:
        """Return the fields that every `Outcome` has. The assumed contacts are those at this number on site."""
        front, profile = self.front, self.front.profile
        return {
            "attendance": attendance,
            "illness": front.illness,
            "front": FrontSummary(
                bounds=front.bounds,
                background_present=front.background_present,
                productivity=recommended.productivity,
                risk_ratio=recommended.risk_ratio,
                infections=recommended.infections,
            ),
            "assumed": Assumed(
                contacts=profile.contacts_at(contacts_with),
                has_tests=min(profile.group_test_interval) < LONGEST_OUTBREAK,
                usual_air=profile.air_changes == AIR_CHANGES["usual"],
            ),
            "concerns": tuple(concerns(profile, has_parts=front.illness.level is not None)),
        }

    def _attendance(
        self,
        *,
        recommended: Sequence[int],
        allowed: Sequence[int],
        announced: Sequence[int],
        usual: Sequence[int],
        working_days_lost: float,
        home_days: int = 0,
    ) -> Attendance:
        """Build the attendance. Each sequence has one number for each department, or one for a site without any."""
        profile = self.front.profile
        names = [department.name for department in profile.departments] or [""]
        groups = tuple(
            DepartmentNumbers(
                names[at],
                group.employees,
                present=recommended[at],
                allowed_present=allowed[at],
                announced_present=announced[at],
                usual_present=usual[at],
                usual_days=group.days_for(usual[at], group.usual_days),
                days_on_site=group.days_for(announced[at], group.days_after(home_days)),
            )
            for at, group in enumerate(profile.groups)
        )
        return Attendance(
            employees=profile.employees,
            recommended_present=self.recommended_present,
            allowed_present=self.allowed_present,
            announced_present=self.announced_present,
            limited_by=self.limited_by,
            usual_present=profile.usual_present,
            usual_days=round(sum(group.usual_days * group.employees for group in groups) / profile.employees, 10),
            days_on_site=round(sum(group.days_on_site * group.employees for group in groups) / profile.employees, 10),
            working_days_lost=working_days_lost,
            fewest_present=profile.fewest_present,
            most_present=profile.most_present,
            compared_with=profile.compared_with,
            departments=groups if profile.departments else (),
        )
