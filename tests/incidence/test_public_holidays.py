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
