"""The calendar feeds of a small and of a large site whose people have taken turns for nine weeks."""

import statistics
from datetime import date, timedelta

from benchmarks.measuring import compare, seconds
from tests.driver import Advisor
from tests.invented import FRIDAY, SCENARIO_A
from tests.web.visitor import Site


def measure(folder):
    advisor = Advisor(folder)
    advisor.set({"base_url": "http://localhost", "web.requests_per_minute": 1_000_000})
    for name, employees in (("Small", 100), ("Large", 100_000)):
        profile = SCENARIO_A.replace("100", str(employees))
        advisor(f"org add {name} --email a@example.org --region Dresden --contacts 15 --max-occupancy 60% {profile}")
    for back in reversed(range(9)):
        friday = date(2022, 2, 4) - timedelta(weeks=back)
        advisor.figures(last=str(friday - timedelta(days=1)))
        advisor.run(f"{friday}T09:00")
    small, large = (
        advisor.json(f"org links {name}")["calendar"].partition("localhost")[2] for name in ("Small", "Large")
    )
    try:
        site = Site(advisor.serve(f"--now {FRIDAY}"))

        def timed(path, status=200, **headers):
            def get():
                assert site.get(path, headers=headers).status_code == status

            return seconds(get)

        def medians(pairs):
            return map(statistics.median, zip(*pairs, strict=True))

        own = site.get(f"{large}?person=100")
        assert own.text.count("BEGIN:VEVENT") > 20
        known = {"If-None-Match": own.headers["ETag"]}
        unchanged, health = medians((timed(f"{large}?person=100", 304, **known), timed("/healthz")) for _ in range(301))
        compare("an unchanged feed", unchanged, "/healthz", health)
        # Each person is asked for once, so no cache answers.
        ours, base = medians(
            (timed(f"{large}?person={999 * at}"), timed(f"{small}?person={at}")) for at in range(1, 100)
        )
        compare("a person's feed at 100,000 employees", ours, "at 100", base)
    finally:
        advisor.stop()
