"""The rows of places.tsv, and finding them by name."""

from zoneinfo import ZoneInfo

import pytest

from fetchers.feeds import FEEDS
from fetchers.places import all_places, place_called
from fetchers.regions import all_called, official_key


def test_each_place_has_a_time_zone_and_a_source_and_is_found_by_each_name_that_is_not_a_german_one():
    assert len(all_places()) == 1 + 24 + 1 + 51
    for place in all_places().values():
        assert ZoneInfo(place.timezone) and place.source in FEEDS
        for name in (place.key, *place.names):
            assert place_called(name) is place
            assert place.key == "DE" or not (all_called(name) or official_key(name))


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("us-il", "US-IL"),
        ("Chicago, IL", "US-IL"),
        ("Chicago, Illinois", "US-IL"),
        ("Washington, D.C.", "US-DC"),
        ("OESTERREICH", "AT"),
        ("Wien, Österreich", "AT"),
        ("Paris, Texas", None),
        ("Portland", None),
        ("Italy", None),
    ],
)
def test_an_unambiguous_name_finds_its_place(typed, key):
    assert getattr(place_called(typed), "key", None) == key
