import random
import statistics

from benchmarks.measuring import compare, seconds
from benchmarks.startup import with_history
from tests.invented import ADVENT
from tests.web.visitor import PASSWORD, Site


def measure(folder):
    advisor, rng = with_history(100_000, 2, folder), random.Random(0)
    advisor.set({"base_url": "", "web.requests_per_minute": 1_000_000})
    advisor("admin password", input=PASSWORD)
    try:
        site = Site(advisor.serve(f"--now {ADVENT}"))
        site.log_in()

        def timed(path):
            return seconds(lambda: site.get(path).raise_for_status())

        def beside_healthz(work, path):
            """`path` has a place for a random share, so that no cache answers."""
            pairs = [(timed(path.format(f"{rng.random():.6f}")), timed("/healthz")) for _ in range(101)]
            ours, health = map(statistics.median, zip(*pairs, strict=True))
            compare(work, ours, "/healthz", health)

        assert "Your last year" in site.get("/").text and "100,000 found" in site.get("/admin").text
        beside_healthz("/api/plan at n = 100", "/api/plan?preset=paper&employees=100&incidence=500&vaccinated={}")
        for preset in ("office", "everyday"):
            beside_healthz(
                f"the explorer with its last year, {preset}", f"/?preset={preset}&employees=100&vaccinated={{}}"
            )
        beside_healthz("the admin's list at 100,000", "/admin")
        beside_healthz("its page 1,500", "/admin?page=1500")
        beside_healthz("those first that must act", "/admin?urgent=1")
        beside_healthz("a search in it", "/admin?q=m99")
        beside_healthz("its filter for trouble", "/admin?trouble=1")
    finally:
        advisor.stop()
