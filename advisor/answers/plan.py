"""One answer that is not stored: what `plan`, the explore page and /api/plan have in common."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from advisor.advice import Figure
from advisor.errors import InputError, InputErrors, ServiceError
from advisor.figures.needs import fresh_figure
from advisor.intake.fields import Given, read_profile, stated_marks
from advisor.intake.regions import RegionFinder
from advisor.intake.values import read_in
from advisor.model.alternatives import alternatives
from advisor.model.planning import TARGET, Plan, Point, plan
from advisor.model.profile import DEFAULTS, DOMAINS, INCIDENCE
from advisor.organization import Regions, profile_with, regions_text
from advisor.service import Service
from fetchers.tables.text import text_of

QUESTION_FIELDS = (*DOMAINS, "incidence", "region", "source", "target_productivity", "decimal")


class NoCurrentFigure(ServiceError):
    def __init__(self, figure: Figure) -> None:
        last = (
            f"the last is {figure.reported:g}, dated {figure.day}, which is too old"
            if figure.day
            else "it has none at all"
        )
        super().__init__(f"source {figure.source} has no current figure for {regions_text(figure.regions)}: {last}")
        self.figure = figure


@dataclass(frozen=True)
class Answer:
    plan: Plan
    regions: Regions = ()
    figure: Figure | None = None
    target_productivity: float | None = None

    @cached_property
    def alternatives(self) -> dict[str, Any]:
        return alternatives([self.plan])[0].as_dict()

    @property
    def target(self) -> Point | None:
        return None if self.target_productivity is None else self.plan.reaching(self.target_productivity)

    def as_dict(self) -> dict[str, Any]:
        target = self.target
        answer = self.plan.as_dict(keep=[target.present] if target else []) | self.alternatives
        if self.figure:
            answer |= {"region": regions_text(self.regions), **self.figure.as_dict()}
        if self.target_productivity is not None:
            answer["target"] = target and asdict(target)
        return answer


def answer(service: Service, given: Given, public: bool = False) -> Answer:
    """For the `public`, only public sources count, and another worker's fetch is waited for only briefly."""
    marks, errors, numbers = stated_marks(given), list[InputError](), {}
    try:
        profile = read_profile(given, marks)
    except InputError as error:
        errors += error.each
    for name, domain in (("incidence", INCIDENCE), ("target_productivity", TARGET)):
        try:
            numbers[name] = read_in(domain, name, given[name], marks[name]) if text_of(given.get(name)) else None
        except InputError as error:
            errors.append(error)
    typed, located = bool(text_of(given.get("incidence"))), bool(text_of(given.get("region")))
    if typed == located and (typed or not text_of(given.get("source"))):
        errors.append(InputError("give either a region or an incidence", "incidence"))
    if errors:
        raise InputErrors(errors)

    finder, target = RegionFinder(service, public), numbers["target_productivity"]
    if numbers["incidence"] is not None:
        named = text_of(given.get("source"))
        beta = service.settings.sources[finder.source(named)].beta if named else DEFAULTS["beta"]
        return Answer(plan(profile_with(profile, beta), numbers["incidence"]), target_productivity=target)
    source = finder.source(given.get("source"))
    regions = finder.regions(source, given.get("region"), marks.get("region"))
    figure = fresh_figure(service, source, regions, service.clock.today(), wait=not public)
    if not figure.current:
        raise NoCurrentFigure(figure)
    return Answer(plan(profile_with(profile, figure.beta), figure.incidence), regions, figure, target)
