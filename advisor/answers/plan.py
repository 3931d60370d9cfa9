"""Computes an answer without storing it, for `plan`, the explore page and /api/plan."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from advisor.domain.advice import Answer
from advisor.domain.figure import Figure
from advisor.domain.illness_trend import illness_trend_of
from advisor.domain.organization import Organization, Regions, profile_with
from advisor.domain.weeks import Slot, week_in_view
from advisor.errors import InputError, InputErrors, ServiceError, collected
from advisor.intake.address import Address
from advisor.intake.fields import Given, as_cells, read_profile, stated_marks
from advisor.intake.presets import chosen_preset
from advisor.intake.regions import RegionFinder
from advisor.intake.values import read_in, read_incidence
from advisor.model.case import Case
from advisor.model.deciding import decide, outcomes
from advisor.model.everyday.indicator import WEEKS_NEEDED
from advisor.model.front import TARGET
from advisor.model.outcome import Point
from advisor.model.profile import DEFAULTS, PROFILE_FIELDS, Profile
from advisor.model.published import as_json
from advisor.service import Service
from advisor.words.language import language
from advisor.words.places import place
from fetchers.tables.text import text_of

QUESTION_FIELDS = (
    *PROFILE_FIELDS,
    "incidence",
    "region",
    "source",
    "target_productivity",
    "decimal",
    "preset",
    "department",
)


class NoCurrentFigure(ServiceError):
    def __init__(self, profile: Profile, figure: Figure, regions: Regions) -> None:
        last = (
            f"the last is {figure.reported:g}, dated {figure.day}, which is too old"
            if figure.day
            else "it has none at all"
        )
        if figure.indicator and figure.indicator.weeks_missing:
            last = f"a level needs {WEEKS_NEEDED} weeks of history, and it lacks {figure.indicator.weeks_missing}"
        elif figure.indicator and figure.indicator.too_even:
            last = "its weeks hardly differ, so they give no level"
        region = place(figure.regions, figure.official, language("en"), figure.source)
        super().__init__(f"source {figure.source} has no current figure for {region}: {last}")
        self.figure = figure
        self.answer = Answer(profile=profile, figure=figure, regions=regions)


@dataclass(frozen=True, kw_only=True)
class PlanAnswer(Answer):
    target_productivity: float | None = None

    @classmethod
    def decided(cls, case: Case, figure: Figure | None = None, **context: Any) -> "PlanAnswer":
        (decision,) = decide([case])
        (outcome,) = outcomes([decision])
        return cls(
            profile=case.profile,
            outcome=outcome,
            figure=figure,
            illness_trend=illness_trend_of(outcome, figure, last_mail=None),
            curves=decision.front.packed_curves,
            **context,
        )

    @property
    def target(self) -> Point | None:
        wanted = self.target_productivity
        return self.front.reaching(wanted) if self.front and wanted is not None else None

    def as_dict(self, keep: tuple[int, ...] = ()) -> dict[str, Any]:
        if self.target_productivity is None:
            return super().as_dict(keep)
        target = self.target
        return super().as_dict((target.present,) if target else ()) | {"target": as_json(target)}


def question_about(site: Organization, asked: Given) -> Given:
    """Return the input of `answer` for a registered site. An incidence in `asked` takes the place of its region."""
    site.require_undamaged()
    cells = {name: cell for name, cell in as_cells(site).items() if name in QUESTION_FIELDS}
    if "incidence" in asked:
        del cells["region"]
    return {**cells, **asked}


def answer(
    service: Service, given: Given, public: bool = False, admit: Callable[[Profile], None] = lambda _: None
) -> PlanAnswer:
    """Return the plan for a profile.

    For the `public`, only public sources are allowed, and the wait for another worker's fetch is short. `admit` is
    called with the profile before anything is computed, and may refuse it by raising.
    """
    marks, errors = stated_marks(given), list[InputError]()
    preset = chosen_preset(given.get("preset"), service.settings.preset)
    typed, located, named = (bool(text_of(given.get(name))) for name in ("incidence", "region", "source"))
    with collected(errors):
        profile = read_profile(given, marks, preset=preset)
    with collected(errors):
        incidence = read_incidence(given["incidence"], marks["incidence"]) if typed else None
    with collected(errors):
        wanted = given.get("target_productivity")
        target = (
            read_in(TARGET, "target_productivity", wanted, marks["target_productivity"]) if text_of(wanted) else None
        )
    if typed == located and (typed or not (named or (preset and preset.national))):
        errors.append(InputError("give either a region or an incidence", "incidence"))
    if errors:
        raise InputErrors(errors)

    finder = RegionFinder(service, public)
    if incidence is not None:
        beta, disease = preset.beta if preset else DEFAULTS["beta"], "other"
        if named:
            settings = service.settings.sources[finder.source(given["source"])]
            beta, disease = settings.beta_for(bool(profile["steps"])), settings.acts_as
        admit(site := profile_with(profile, beta))
        return PlanAnswer.decided(Case(site, incidence, disease=disease), target_productivity=target)
    source = finder.source(given.get("source"), preset)
    source, regions, _ = finder.located(source, Address(text_of(given.get("region"))), marks.get("region"), preset)
    zone = None if finder.is_own(source) else finder.timezone(source, regions)
    today = Slot(timezone=zone).today(service.clock.now()) if zone else service.clock.today()
    figure = service.fresh_figure(source, regions, today, wait=not public, steps=bool(profile["steps"]))
    site = profile_with(profile, figure.beta)
    if not figure.current:
        raise NoCurrentFigure(site, figure, regions)
    admit(site)
    return PlanAnswer.decided(
        figure.case_for(site),
        regions=regions,
        figure=figure,
        week_start=week_in_view(today) if figure.estimate or figure.indicator else None,
        target_productivity=target,
    )
