"""What a site is told whose people cannot work from home."""

import pytest

from advisor import Profile
from advisor.mail.staff_notice import StaffNotice
from tests.mail.advised import FEBRUARY, advised, mail_of, measured
from tests.servers import text_of


@pytest.mark.parametrize("bounds", [{}, {"risk_floor": 0, "risk_ceiling": 0}])
def test_under_the_papers_method_a_shop_hears_that_those_who_stay_away_cannot_work(bounds):
    (week,) = advised(Profile(employees=40, home_productivity=0, **bounds), measured(900), first=FEBRUARY)
    mail, notice = text_of(mail_of(week)), StaffNotice("Shop", week, "en", "").text()
    assert "Those who stay away cannot work." in mail and "away from the site" in notice
    assert "from home" not in mail + notice


@pytest.mark.parametrize(
    ("added", "edited", "days"),
    [
        ("--home-productivity 0", "--employees 9", 5),
        ("", "--home-productivity 0", 5),
        ("--usual-days 4", "--home-productivity 0", 4),
        ("--home-productivity 0 --usual-days 3", "--home-productivity 0 --employees 9", 3),
        ("--home-productivity 0 --usual-days 3", "--usual-days ''", 5),
    ],
)
def test_a_registered_site_keeps_only_the_days_that_it_gave_itself(advisor, added, edited, days):
    advisor(f"org add Acme --preset hybrid --email a@example.org --employees 25 {added}")
    advisor(f"org edit Acme {edited}")
    assert advisor.json("org show Acme")["usual_days"] == days
