from datetime import date

import pytest

from advisor.incidence.public_holidays import public_holidays
from fetchers.regions import known_key


@pytest.mark.parametrize(
    ("place", "days"),
    [("09761", [8, 15]), ("09162", [15]), ("09772", [15]), ("09663", [15]), ("Saarland", [15])]  # 09162 is Munich
    + [(place, []) for place in ("09564", "09779", "Bayern", "Dresden")],  # Nuremberg, and Donau-Ries with its mix
)
def test_in_bavaria_a_day_of_august_is_marked_only_where_it_holds_for_the_whole_place(place, days):
    august = [date(2025, 8, day) for day in range(1, 32)]
    assert [day.day for day in public_holidays(((known_key(place), 1.0),), august, "en")] == days


@pytest.mark.parametrize(
    ("country", "place", "holiday_region", "day", "is_holiday"),
    [
        ("US", "US-NY", None, "2025-12-24", False),  # federal offices closed by executive order
        ("US", "US-NY", "US-NY", "2025-12-26", False),
        ("US", "US-CA", "US-CA", "2025-10-13", True),  # a federal holiday that California's own calendar lacks
        ("US", "US-NY", None, "2025-12-25", True),
        ("DE", "16061", None, "2026-06-04", True),
        ("DE", "16051", None, "2026-06-04", False),  # Erfurt
        ("DE", "16061", None, "2025-08-15", False),
        ("SE", "Stockholm", None, "2026-06-19", True),
        ("SE", "Stockholm", None, "2026-12-24", True),
        ("SE", "Stockholm", None, "2026-02-08", False),  # an ordinary Sunday
    ],
)
def test_a_holiday_is_a_day_on_which_most_employers_close(country, place, holiday_region, day, is_holiday):
    assert (
        bool(public_holidays(((place, 1.0),), [date.fromisoformat(day)], "en", country, holiday_region)) == is_holiday
    )
