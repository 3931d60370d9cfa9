import statistics
from datetime import date
from unittest.mock import patch

from advisor.answers.replay import replay
from advisor.store import organizations
from benchmarks.measuring import compare, seconds
from tests.driver import Advisor


def measure(folder):
    advisor = Advisor(folder)
    advisor.figures(last="2023-03-05", count=1120, incidence=lambda _, day: 20 + 3 * day.timetuple().tm_yday)
    for employees in (100, 100_000):
        advisor.add(str(employees), f"--employees {employees} --contacts 15")
        with advisor.service() as service:
            with service.database.read() as db:
                site = organizations.named(db, str(employees))

            def three_years(service=service, site=site):
                return replay(service, site, date(2020, 3, 9), date(2023, 2, 27))

            assert three_years().hindsight.weeks == 156
            pairs = []
            for _ in range(11):
                with patch("advisor.answers.replay.Hindsight", lambda: None):
                    without = seconds(three_years)
                pairs.append((seconds(three_years), without))
        ours, without = map(statistics.median, zip(*pairs, strict=True))
        compare(f"a replay of three years, n = {employees:,}", ours, "without the comparison of rules", without)
