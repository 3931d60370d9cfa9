import pytest

from fetchers import regions


@pytest.mark.parametrize(
    ("text", "key"),
    [("14612", "14612"), ("DRESDEN ", "14612"), ("sachsen", "14"), ("Saxony", "14"), ("goerlitz", "14626"),
     ("gorlitz", "14626"), ("Go\u0308rlitz", "14626"), ("Meissen", "14627"), ("9162", "09162"), ("9162.0", "09162"),
     ("0", "00"), ("Berlin", "11000"), ("Hamburg", "02000"), ("Brandenburg", "12"), ("Leipzig (city)", "14713"),
     ("Landkreis Leipzig", "14729"), ("Halle", "15002")],
)  # fmt: skip
def test_a_region_is_found_however_it_is_spelt(text, key):
    assert regions.known_key(text) == key


@pytest.mark.parametrize("language", ["en", "de"])
def test_each_label_leads_back_to_its_region(language):
    for region in regions.all_regions().values():
        assert regions.known_key(region.label(language)) in (region.key, regions.twin(region.key))


def test_the_command_lists_what_matches(advisor):
    assert [region["key"] for region in advisor.json("regions leipzig")] == ["14713", "14729"]
    assert len(advisor.json("regions --source saxony")) == 14
    assert "Dresden" in advisor("regions 1461").stdout
