"""Finds the stored figure that counts for some regions on a given day."""

from dataclasses import replace
from datetime import date
from functools import partial

from advisor.domain.figure import CREDIBLE_UP_TO, TREND_WEEKS, YEAR_WEEKS, Figure, Indicator
from advisor.domain.organization import Regions
from advisor.domain.weeks import week_in_view
from advisor.errors import InputError
from advisor.incidence.indicators import weekly_means, with_level
from advisor.incidence.respiratory import PART_MAX_AGE, Survey, estimated, later_weeks
from advisor.incidence.school_holidays import NATION, states_of
from advisor.incidence.series_names import series_name
from advisor.model.everyday import indicator
from advisor.settings.schema import Settings
from advisor.store import observations
from advisor.store.database import Database
from advisor.store.observations import SourceState, Timeline
from fetchers.places import country_of
from fetchers.regions import GERMANY, known_key
from fetchers.tables.text import fold

INCIDENCE_UNIT = "per 100,000"
_MOST_REMEMBERED = 10_000  # the cache's limit, because visitors can ask for any number of figures
_TREND_SLACK = 3  # days by which a point of the trend may be older than its week
NEEDS_STEPS = (
    "%(source)s has no incidence, which the paper's method and a limit on sick days need. "
    "Its figure gives only a level, so choose the preset office, hybrid or onsite"
)


class FigureLookup:
    """Looks up figures, and caches each region's series. Create a new one after a fetch."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings = settings
        self._database = database
        self._timelines: dict[tuple[str, str], Timeline] = {}
        self._figures: dict[tuple[str, Regions, date, date | None, bool], Figure] = {}
        self._indicators: dict[tuple[Figure, date, date], Figure] = {}
        self._plain: dict[tuple[str, str, Regions, date, date | None], Figure] = {}
        self._inputs: dict[tuple[str, date], list[Figure]] = {}
        self._trends: dict[Figure, Figure] = {}
        self._surveys: dict[str, Survey] = {}
        self._states: dict[str, SourceState | None] = {}

    @property
    def has_room(self) -> bool:
        """Return whether the cache has room for more figures."""
        return len(self._plain) + len(self._indicators) <= _MOST_REMEMBERED

    def best(
        self, source: str, regions: Regions, today: date, week_start: date | None = None, steps: bool = False
    ) -> Figure:
        """Return the source's figure if it is current, else its fallback's, else the newest figure of either.

        `week_start` names the week that an estimate is for, and `steps` says whether the site has any.
        """
        if (key := (source, regions, today, week_start, steps)) not in self._figures:
            figure = self.without_trend(*key)
            week_start = week_start or week_in_view(today)
            if figure.indicator:
                return self._figures.setdefault(key, figure)
            if figure not in self._trends:
                self._trends[figure] = self._with_later_weeks(self._with_trend(figure), today, week_start)
            self._figures[key] = self._with_state(self._trends[figure], source, regions, today)
        return self._figures[key]

    def without_trend(
        self, source: str, regions: Regions, today: date, week_start: date | None = None, steps: bool = False
    ) -> Figure:
        """Like `best`, but leave out the trend."""
        if not (tried := self.tried(source, regions, today, week_start, steps)):
            raise InputError(f'its source "{source}" is not in the settings')
        if not steps:  # a fallback may have no incidence
            tried = [figure for figure in tried if not figure.indicator]
        if not tried:
            raise InputError(NEEDS_STEPS, "source", source=source).with_code("only_a_level")
        figure = max(tried, key=lambda candidate: (candidate.current, candidate.day or date.min))
        if figure.estimate and self._settings.sources[figure.source].school_holidays:
            return self._estimate(source, figure.source, today, week_start, states_of(regions))
        return figure

    def is_credible(self, figure: Figure) -> bool:
        """Return whether a figure without its trend is credible.

        The trend is loaded only if the newest week is suspicious.
        """
        return bool(figure.indicator) or figure.incidence <= CREDIBLE_UP_TO or self._with_trend(figure).credible

    def tried(
        self, source: str, regions: Regions, today: date, week_start: date | None = None, steps: bool = False
    ) -> list[Figure]:
        """Return the source's figure and those of its fallbacks, up to the first that is current."""
        figures = []
        for name in self._settings.chain(source):
            figures.append(self.of(source, name, regions, today, week_start, steps))
            if figures[-1].current:
                break
        return figures

    def of(
        self, source: str, name: str, regions: Regions, today: date, week_start: date | None = None, steps: bool = False
    ) -> Figure:
        """Return the figure of `name`, which is `source` or one of its fallbacks, without trend or school holidays."""
        if self._settings.sources[name].feed.inputs:
            return self._estimate(source, name, today, week_start, states=())
        if self._settings.sources[name].is_indicator(steps):
            return self._indicator(self._origin(source, name, regions), today, week_start or week_in_view(today))
        if (key := (source, name, regions, today, None)) not in self._plain:
            self._plain[key] = self._measured(source, name, regions, today, self.max_age(name))
        return self._plain[key]

    def _indicator(self, origin: Figure, today: date, week_start: date) -> Figure:
        if (key := (origin, today, week_start)) not in self._indicators:
            settings = self._settings.sources[origin.source]
            unit = INCIDENCE_UNIT if settings.has_incidence else settings.unit or settings.feed.unit or None
            figure = replace(origin, multiplier=1.0, beta=settings.beta_for(steps=True), indicator=Indicator(unit=unit))
            weights = [weight for _, weight in origin.regions]
            weeks = weekly_means(self._timelines_of(origin), weights, self._is_weekly(origin.source))
            own_age = settings.max_age_days if settings.max_age_days != settings.feed.max_age_days else None
            others_report = partial(self._has_a_current_place, origin.source, today)
            max_age = own_age or indicator.MAX_AGE
            self._indicators[key] = with_level(figure, weeks, today, week_start, max_age, others_report)
        return self._indicators[key]

    def _has_a_current_place(self, source: str, today: date) -> bool:
        with self._database.read() as db:
            keys = observations.region_names(db, source)
        newest = (self._timeline(source, key).newest_before(today.toordinal()) for key in keys)
        return any(found and today.toordinal() - found[0] <= indicator.MAX_AGE for found in newest)

    def _estimate(self, source: str, name: str, today: date, week_start: date | None, states: Regions) -> Figure:
        week_start = week_start or week_in_view(today)
        if (key := (source, name, states, today, week_start)) not in self._plain:
            if name not in self._surveys:
                self._surveys[name] = Survey(self._timeline(name, GERMANY))
            newest = self._measured(source, name, NATION, today, self.max_age(name))
            _, influenza, covid = self.inputs(name, today)
            self._plain[key] = estimated(newest, self._surveys[name], influenza, covid, week_start, states)
        return self._plain[key]

    def inputs(self, name: str, today: date) -> list[Figure]:
        """Return the input figures of a computed source, judged by that source's age limits.

        Only the first is required.
        """
        if (name, today) not in self._inputs:
            ages = zip(self._settings.fetched_for(name), (self.max_age(name), PART_MAX_AGE, PART_MAX_AGE), strict=True)
            self._inputs[name, today] = [self._measured(feed, feed, NATION, today, age) for feed, age in ages]
        return self._inputs[name, today]

    def _measured(self, source: str, name: str, regions: Regions, today: date, max_age: int) -> Figure:
        figure = self._origin(source, name, regions)
        if (newest := self._newest_before(figure, today.toordinal())) is None:
            return figure
        day = date.fromordinal(newest[0])
        return replace(figure, day=day, reported=newest[1], current=(today - day).days <= max_age)

    def _origin(self, source: str, name: str, regions: Regions) -> Figure:
        """Return a figure that names its source and regions but has no number yet."""
        settings = self._settings.sources[name]
        official, wider = settings.feed.regions != "own", settings.feed.regions == "states"
        keys = [(known_key(key) or key) if official and name != source else key for key, _ in regions]
        weights: dict[str, float] = {}
        for key, (_, weight) in zip(keys, regions, strict=True):
            used = {"states": key[:2], "places": GERMANY}.get(settings.feed.regions, key) if key.isdigit() else key
            weights[used] = weights.get(used, 0) + weight
        names = series_name(settings, keys[0])
        return Figure(
            source=name,
            regions=NATION if settings.feed.regions == "nation" else tuple(weights.items()),
            multiplier=settings.multiplier,
            beta=settings.beta,
            official=official,
            fallback_for=source if name != source else "",
            state_stands_in=wider and any(len(key) > 2 and not key.endswith("000") for key in keys),
            window_days=settings.window_days,
            population=settings.population if isinstance(settings.population, int) and len(keys) == 1 else None,
            disease=names.figure,
            level_of=names.illness,
            credit=settings.credit,
            queried_on=self._fetched_on(name) if settings.feed.credit_has_date else None,
            acts_as=settings.acts_as,
            rough=settings.feed.rough,
            stated_country=country_of(keys[0]) if settings.feed.regions == "places" else settings.country[:2],
            settings_fingerprint=settings.fingerprint,
        )

    def max_age(self, name: str) -> int:
        return self._settings.sources[name].max_age(self._is_weekly(name))

    def state_of(self, name: str) -> SourceState | None:
        if name not in self._states:
            with self._database.read() as db:
                self._states[name] = observations.source_state(db, name)
        return self._states[name]

    def _is_weekly(self, name: str) -> bool:
        state = self.state_of(name)
        return bool(state and state.summary.get("weekly"))

    def _fetched_on(self, name: str) -> date | None:
        state = self.state_of(name)
        return state.fetched_at.date() if state and state.fetched_at else None

    def _with_trend(self, figure: Figure) -> Figure:
        if figure.day is None:
            return figure
        trend = []
        for back in reversed(range(YEAR_WEEKS if figure.estimate else TREND_WEEKS)):
            day = figure.day.toordinal() - 7 * back
            found = self._newest_before(figure, day + 1)
            trend.append(
                round(found[1], None if figure.rough else 2) if found and day - found[0] <= _TREND_SLACK else None
            )
        return replace(figure, trend=tuple(trend))

    def _with_later_weeks(self, figure: Figure, today: date, week_start: date) -> Figure:
        if figure.estimate is None:
            return figure
        surveyed = self.inputs(figure.source, today)[0].reported or 0
        return replace(figure, later_weeks=later_weeks(figure, self._surveys[figure.source], surveyed, week_start))

    def _with_state(self, figure: Figure, source: str, regions: Regions, today: date) -> Figure:
        """Add the confirmed influenza of the organization's own state to an estimate."""
        if figure.estimate is None or regions == NATION:
            return figure
        state = self._measured(source, self._settings.of_kind("influenza"), regions, today, PART_MAX_AGE)
        shown = replace(state, fallback_for="") if state.current else None
        return replace(figure, estimate=replace(figure.estimate, state_influenza=shown))

    def _newest_before(self, figure: Figure, day: int) -> tuple[int, float] | None:
        """Return the newest day that all the regions have, and their weighted mean on that day."""
        timelines = self._timelines_of(figure)
        while True:
            found = [source for timeline in timelines if (source := timeline.newest_before(day))]
            if len(found) < len(timelines):
                return None
            oldest = min(point[0] for point in found)
            if all(point[0] == oldest for point in found):
                weights = [weight for _, weight in figure.regions]
                total = sum(weights)
                return oldest, sum(weight / total * point[1] for weight, point in zip(weights, found, strict=True))
            day = oldest + 1

    def _timelines_of(self, figure: Figure) -> list[Timeline]:
        state = None if figure.official else self.state_of(figure.source)
        key_of = state.key_of if state else str if figure.official else fold
        return [self._timeline(figure.source, key_of(name)) for name, _ in figure.regions]

    def _timeline(self, source: str, region: str) -> Timeline:
        source = self._settings.fetched_for(source)[0]
        if (source, region) not in self._timelines:
            with self._database.read() as db:
                self._timelines[source, region] = observations.timeline(db, source, region)
        return self._timelines[source, region]
