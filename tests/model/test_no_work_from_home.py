"""Those who cannot work from home have a full week, unless their own group was given another."""

import pytest

from advisor import Department, Profile
from tests.deciding import outcome_of

VERY_HIGH = {"influenza": 3000, "covid": 2000, "other": 9000}


@pytest.mark.parametrize(("own_days", "present"), [(None, 25), (4, 20)])
def test_a_warehouse_takes_no_days_from_its_hybrid_site(own_days, present):
    warehouse = Department(name="Warehouse", employees=25, home_productivity=0, usual_days=own_days)
    profile = Profile.from_preset("hybrid", departments=[warehouse, Department(name="Office", employees=20)])
    told = outcome_of(profile, VERY_HIGH).attendance.departments
    assert [(part.usual_present, part.announced_present) for part in told] == [(present, present), (12, 8)]


def test_a_site_without_home_work_takes_no_home_days_from_its_preset():
    assert Profile.from_preset("hybrid", employees=25, home_productivity=0).usual_days == 5
    assert Profile.from_preset("hybrid", employees=25, home_productivity=0, usual_days=3).usual_days == 3
