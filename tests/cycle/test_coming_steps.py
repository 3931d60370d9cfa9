"""The warning of coming steps over a real autumn."""

from datetime import date, timedelta
from itertools import pairwise

import pytest

from tests.servers import text_of


@pytest.mark.usefixtures("real_winters")
def test_a_site_is_told_once_to_get_ready_and_again_only_if_the_steps_come_sooner(advisor, smtp):
    advisor("org add Plant --preset onsite --employees 200 --region Dresden --email boss@example.org")
    for week in range(14):
        advisor.run(f"{date(2024, 8, 16) + timedelta(weeks=week)}T09:00")
    expected = [week["steps_coming"] for week in advisor.history("Plant")]
    is_news = [bool(now and (not before or now < before)) for before, now in pairwise([None, *expected])]
    assert ["Get ready" in text_of(mail) for mail in smtp.messages] == is_news
    assert (
        ["steps?" in text_of(mail) for mail in smtp.messages if "yet" in mail["Subject"]].count(True) > sum(is_news) > 0
    )
