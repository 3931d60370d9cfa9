"""The sentences and tables of a report, which all its outputs share."""

from advisor.domain.season import Period, SiteSummary
from advisor.report.season_report import SeasonReport
from advisor.words.language import language
from advisor.words.macros import Macros


class ReportWording:
    def __init__(self, report: SeasonReport, code: str) -> None:
        self._report, self.speech, self._macros = report, language(code), Macros(code, "")

    @property
    def title(self) -> str:
        period = self.period(self._report.period)
        return f"{self._report.name}: {period}" if self._report.name else period

    def period(self, period: Period) -> str:
        _ = self.speech.sentence
        if period.is_season:
            return _("Season %(years)s", years=f"{period.first.year}/{period.last:%y}")
        first, last = (self.speech.day(day, year=True) for day in period)
        return _("%(first)s to %(last)s", first=first, last=last)

    def answer(self) -> list[str]:
        """Return the first lines: how often something was asked, what it saved, and what it cost."""
        _, totals, number = self.speech.sentence, self._report.totals, self.speech.number
        if not totals.advised_weeks:
            return [_("No advice is stored for this period.")]
        counts = {"asked": len(totals.asked_weeks), "weeks": len(totals.advised_weeks)}
        if not totals.asked_weeks:
            return [_("Nothing was asked in this period. Weeks with advice: %(weeks)s.", **counts)]
        if totals.sites == 1:
            lines = [_("Steps or fewer people were asked for in %(asked)s of %(weeks)s weeks.", **counts)]
        else:
            text = _(
                "Steps or fewer people were asked for in %(asked)s of %(weeks)s weeks, at %(some)s of %(all)s sites.",
                some=number(totals.sites_asked),
                all=number(totals.sites),
                **counts,
            )
            lines = [text]
        cost = totals.amounts["working_days_lost"] or 0
        labels = {
            "sick_days_saved": _("Sick days saved"),
            "infections_spared": _("Infections spared"),
            "working_days_lost": _("Working days lost") if cost >= 0 else _("Working days gained"),
        }
        for amount, label in labels.items():
            if (value := totals.amounts[amount]) is not None:
                covered = _("%(some)s of %(all)s sites", some=number(totals.covered[amount]), all=number(totals.sites))
                about = _("about %(number)s", number=self.amount(abs(value))) if abs(value) >= 0.05 else _("none")
                lines.append(f"{label}: {about}" + (f" ({covered})." if totals.sites > 1 else "."))
        return lines

    def notes(self) -> list[str]:
        _, totals, notes = self.speech.sentence, self._report.totals, []
        if any(totals.covered.values()) and totals.asked_weeks:
            notes.append(_("These are the model’s estimates, and assume that the advice was followed."))
        if totals.asked_weeks and totals.covered["working_days_lost"] < totals.sites:
            notes.append(_("A site whose figure gives only a level has no estimate of days."))
        if day := self._report.pruned_through:
            last = self.speech.day(day, year=True)
            notes.append(
                _("Weeks up to %(day)s have been deleted (retention_days), so this report is incomplete.", day=last)
            )
        if count := totals.undelivered_weeks:
            notes.append(_("Weeks whose mail reached nobody, without savings and costs: %(count)s.", count=count))
        if totals.damaged_weeks:
            notes.append(_("Damaged weeks that are left out: %(count)s.", count=totals.damaged_weeks))
        return notes

    def header(self) -> list[str]:
        _ = self.speech.gettext
        return [
            _("Weeks advised"),
            _("With steps or fewer people"),
            _("Fewest on site"),
            _("Peak week"),
            _("Sick days saved"),
            _("Infections spared"),
            _("Working days lost"),
        ]

    def cells(self, site: SiteSummary) -> list[str]:
        number, peak = self.speech.number, site.peak
        height = peak and (self.level(peak.level) or self.speech.rounded(peak.illness, 3))
        return [
            number(site.weeks),
            number(site.weeks_asked),
            "–" if site.fewest_as_told is None else number(site.fewest_as_told),
            f"{self.speech.day(peak.monday)} ({height})" if peak else "–",
            *map(self.amount, (site.sick_days_saved, site.infections_spared, site.working_days_lost)),
        ]

    def steps(self, *seasons: SiteSummary) -> list[list[str]]:
        """Return each step with the weeks for which it was in force, in each of these seasons."""
        names = dict.fromkeys(name for season in seasons for name, _ in season.weeks_by_step.most_common())
        return [[self.speech.step(name), *(str(season.weeks_by_step[name]) for season in seasons)] for name in names]

    def level(self, level: str | None) -> str:
        return self._macros.outlook.level(level) if level else ""

    def amount(self, value: float | None) -> str:
        if value is None:
            return "–"
        return "0" if abs(value) < 0.05 else "−" * (value < 0) + self.speech.about(abs(value))
