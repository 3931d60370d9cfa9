"""The notice for the staff: what is going around, and what is asked of them.

It gets forwarded, so it has no number of the profile's, no place and no figure.
"""

from collections import defaultdict
from functools import cached_property

from advisor.domain.working_week import ShareOnDuty
from advisor.model.everyday.steps import worth_doing
from advisor.model.outcome import Attendance, DepartmentNumbers, Outcome
from advisor.model.rota import Team, days_each
from advisor.words.topics.steps import Site, has_fewer_days, what_has_ended
from advisor.words.topics.topic import Topic

_WORTH_NAMING = 0.1  # of all illness


class StaffWording(Topic[Outcome]):
    @cached_property
    def greeting(self) -> str:
        return self.words.staff.greeting()

    @cached_property
    def going_around(self) -> str:
        words, illness, figure, trend = self.words.staff, self.outcome.illness, self.figure, self.advice.illness_trend
        if figure is None or not figure.credible or self.in_summer_pause:
            return ""
        if not (illness.level and illness.parts):
            # A name that this language lacks is left out, unless it is an abbreviation.
            has_name = self.speech.translates(figure.disease) or figure.disease.isupper()
            disease = self.speech.gettext(figure.disease) if has_name else ""
            return words.going_around(disease) if self.asked else words.no_cause(disease)
        said = [words.macro_for(illness.level)()]
        if trend and trend.heading != "steady":
            said.append(words.macro_for(trend.heading)())
        if self.indicator:  # its parts are no measurement
            return " ".join(said)
        parts = illness.parts
        notable = [name for name in parts if parts[name] >= _WORTH_NAMING * illness.incidence]
        first, *others = sorted(notable, key=lambda name: -parts[name])
        if words.has_own("mostly_and_also"):  # an operator's copy of an earlier staff.txt joins these itself
            main, *rest = (self.words.illness.macro_for(name)() for name in (first, *others))
            own = words.macro_for("mostly_and_also")(main, rest) if rest else words.macro_for("mostly")(main)
            return " ".join([*said, own])
        names = [first, *(name for name in ("other", "influenza", "covid") if name in others)]
        return " ".join([*said, words.diseases(" ".join(names))])

    @cached_property
    def lead_in(self) -> str:
        return self.words.staff.please() if self.asked else self.words.staff.nothing_asked()

    @cached_property
    def asked(self) -> list[str]:
        words, outcome = self.words.staff, self.outcome
        if outcome.steps_taken is not None:
            site = Site.of(self.profile, outcome)
            present = outcome.attendance.announced_present
            steps = worth_doing(outcome.steps_taken, present)
            asked = [line for step in dict.fromkeys(steps) for line in self._lines_of(step, site)]
            return [*asked, words.stay_home_if_ill()] if asked and "stay_home" not in steps else asked
        turns = self._turns()
        return [*turns, words.stay_home_if_ill()] if turns or outcome.over_limit else []

    @cached_property
    def remarks(self) -> list[str]:
        said = what_has_ended(self.words, self.advice)
        if self.days.is_short:
            names = (self.speech.weekday(day.weekday()) for day in self.advice.open_days or ())
            said.insert(0, self.words.staff.short_week(", ".join(names)))
        return [*said, self.words.staff.vaccination()] if self.advice.reminds_of_vaccination else said

    @cached_property
    def thanks(self) -> str:
        return self.words.staff.thanks()

    def _lines_of(self, step: str, site: Site) -> list[str]:
        if step == "home_day" and not self.days.has_five_days_each:  # it is a fifth of the week, and no whole day
            return self._turns()
        return [self.words.staff.macro_for(step)(site)]

    def _is_held_back(self, group: Attendance | DepartmentNumbers) -> bool:
        if self.outcome.steps_taken is None:
            return group.announced_present < group.usual_present
        return has_fewer_days(group)

    def _turns(self) -> list[str]:
        """Return the lines on taking turns. Departments with the same instruction share a line."""
        site, teams = self.outcome.attendance, self.advice.teams
        if len(teams) < 2:
            return [self._turns_of(teams[0])] if self._is_held_back(site) else []
        names = defaultdict(list)
        for department, team in zip(site.departments, teams, strict=True):
            if self._is_held_back(department):
                names[self._turns_of(team)].append(department.name)
        return [f"{', '.join(those)}: {asked}" for asked, those in names.items()]

    def _turns_of(self, team: Team) -> str:
        words = self.words.staff
        if not team.present:
            return words.work_from_home() if team.can_work_from_home else words.stay_away()
        return (words.take_turns if team.can_work_from_home else words.take_turns_away)(self._how_often(team)).strip()

    def _how_often(self, team: Team) -> str:
        words, share = self.words.staff, team.present / team.people
        if self.days.has_five_days_each:
            return words.days_away(int(10 * (1 - share) + 0.5))
        if self.days.in_shifts:
            return words.share_on_site(ShareOnDuty(share))
        return words.days_on_site(*days_each(team, self.days.open), self.days.open) if self.days.open > 1 else ""
