"""A mail that compares its number with an earlier week's says if more than the incidence has changed."""

import pytest

from tests.released import write_database
from tests.servers import text_of

PROFILE, SOURCE = "Your profile has changed since then.", "or its settings, have changed since then."


def causes(mail):
    return [cause for cause in (PROFILE, SOURCE) if cause in text_of(mail)]


@pytest.mark.parametrize(
    ("flags", "settings", "said"),
    [
        ("--send-time 07:00", {"sources.rki.refresh_hours": 2}, []),
        ("--beta 0.02", {}, [PROFILE]),
        ("--region Meißen", {}, [PROFILE]),
        ("", {"sources.rki.beta": 0.02}, [SOURCE]),
        ("", {"sources.rki.multiplier": 3}, [SOURCE]),
        ("--masks 1", {"sources.rki.multiplier": 3}, [PROFILE, SOURCE]),
    ],
)
def test_only_the_mail_after_a_change_names_it(advisor, smtp, flags, settings, said):
    advisor.figures(last="2022-02-17", count=60)
    advisor("org add Acme --email a@example.org --region Dresden --employees 100")
    advisor.run()
    advisor(f"org edit Acme {flags}")
    advisor.set(settings)
    advisor.run("2022-02-11T09:00")
    advisor.run("2022-02-18T09:00")
    assert [causes(mail) for mail in smtp.messages] == [[], said, []]


@pytest.mark.usefixtures("each_database")
def test_a_tables_new_population_is_a_change_of_the_source(advisor, smtp):
    advisor.table("date,cases\n" + "".join(f"2022-02-{day:02},40\n" for day in range(1, 18)), population=50_000)
    advisor("org add Acme --email a@example.org --source own --employees 100")
    advisor.run("2022-02-11T09:00")
    advisor.set({"sources.own.population": 20_000})
    advisor.run("2022-02-18T09:00")
    assert [causes(mail) for mail in smtp.messages] == [[], [SOURCE]]


def test_an_upgrade_is_no_change_but_an_edit_of_a_released_profile_is(advisor, smtp):
    write_database(advisor.folder / "advisor.db", "0005")
    advisor.figures(last="2024-12-26")
    advisor("org edit Wave --beta 0.02")
    advisor.run("2024-12-27T09:00", status=1)
    mails = {mail["Subject"].rpartition(" ")[2]: mail for mail in smtp.messages}
    assert (causes(mails["(Werk)"]), causes(mails["(Wave)"])) == ([], [PROFILE])
