"""Two people edit one site at the same time."""

from tests.web.visitor import send


def test_a_save_changes_only_what_was_changed_in_its_form(advisor, pages, acme):
    first_tab, second_tab = pages.get(acme["admin"]), pages.get(acme["admin"])
    pages.post(acme["unsubscribe"])
    assert "Saved" in send(pages, first_tab, employees="40").text
    assert "Saved" in send(pages, second_tab, name="Acme Ltd").text
    (site,) = advisor.json("org list")
    assert (site["name"], site["employees"], site["emails"]) == ("Acme Ltd", 40, ["b@example.org"])


def test_a_field_that_two_have_changed_is_refused_once(advisor, pages, acme):
    tab = pages.get(f"{acme['admin']}?done=saved")
    advisor("org edit Acme --employees 50")
    refused = send(pages, tab, employees="40")
    assert "was changed to 50 after you opened this form" in refused.text and "Saved" not in refused.text
    assert send(pages, refused).ok and advisor.json("org show Acme")["employees"] == 40
