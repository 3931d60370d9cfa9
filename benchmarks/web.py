import random
import statistics

from benchmarks.measuring import compare, seconds
from benchmarks.startup import with_a_years_history
from tests.invented import ADVENT
from tests.web.visitor import PASSWORD, Site


def measure(folder):
    advisor, rng = with_a_years_history(folder), random.Random(0)
    advisor.set({"base_url": "", "web.requests_per_minute": 1_000_000})
    advisor("admin password", input=PASSWORD)
    try:
        site = Site(advisor.serve(f"--now {ADVENT}"))
        site.trust_env = False  # or the client's search for proxies would be most of the baseline

        def timed(path):
            return seconds(lambda: site.get(path).raise_for_status())

        plans = [f"/api/plan?employees=100&incidence=500&vaccinated={rng.random():.6f}" for _ in range(500)]
        health, plan = map(statistics.median, zip(*((timed("/healthz"), timed(each)) for each in plans), strict=True))
        compare("/api/plan at n = 100, a new profile each time", plan, "/healthz", health, at_most=3)
        site.log_in()
        for path in ("/admin?page=150", "/admin?q=m99"):
            compare(
                f"{path} with 10,000 organizations",
                statistics.median(timed(path) for _ in range(9)),
                "/healthz",
                health,
            )
    finally:
        advisor.stop()
