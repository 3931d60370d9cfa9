"""People who share a usual week: a department, or the whole staff of a site without any."""

from typing import NamedTuple

from advisor.model.units import WORKING_DAYS, on_site


class Group(NamedTuple):
    employees: int
    usual_days: float
    home_productivity: float
    fewest: int  # its own bounds
    most: int

    @property
    def can_work_from_home(self) -> bool:
        return self.home_productivity > 0

    @property
    def usual_present(self) -> int:
        return self.present_with(self.usual_days)

    def days_after(self, home_days: int) -> float:
        return max(self.usual_days - home_days, 0) if self.can_work_from_home else self.usual_days

    def present_with(self, days: float) -> int:
        """Return the number on site with these days a week, kept within the group's bounds."""
        return min(max(on_site(self.employees, days), self.fewest), self.most)

    def days_for(self, present: int, meant: float) -> float:
        """Return each person's days on site for this number present.

        The intended days are kept if they give this number.
        """
        return meant if on_site(self.employees, meant) == present else WORKING_DAYS * present / self.employees
