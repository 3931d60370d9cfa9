"""A large site's questions must not crowd out everybody else."""

from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest
from playwright.sync_api import expect

LARGE = {"preset": "everyday", "department": "\n".join(f"D{at}; employees=3333" for at in range(30))}


@pytest.mark.real_server
def test_three_heavy_requests_are_admitted_and_the_health_check_passes_them(winter):
    question = LARGE | {"department": "\n".join(LARGE["department"].splitlines()[:12])}
    with ThreadPoolExecutor(8) as visitors:
        asked = [visitors.submit(winter.stranger().get, "/", params=question) for _ in range(7)]
        finished = as_completed(asked)
        refused = [next(finished).result() for _ in range(4)]
        assert [(reply.status_code, reply.headers["Retry-After"]) for reply in refused] == [(503, "2")] * 4
        assert winter.get("/healthz").ok
        assert sum(future.done() for future in asked) < 7
        assert [future.result().status_code for future in finished] == [200] * 3


def test_a_question_that_the_allowance_no_longer_covers_is_refused_before_it_is_computed(open_site):
    site = open_site({"web.requests_per_minute": 100})
    question = LARGE | {"incidence": "9000"}  # it counts as 80 requests
    # Of three, two fall into the same minute.
    replies = [site.get("/api/plan", params=question).status_code for _ in range(3)]
    assert replies[0] == 200
    assert 429 in replies
    assert site.get("/api/plan?employees=10&incidence=50").ok


def test_dragging_a_slider_keeps_one_request_in_flight_and_ends_on_the_last_value(winter, browser):
    page = browser.new_page()
    page.goto(f"{winter.url}/?preset=pandemic")
    held = []
    page.route("**/?*", lambda route: held.append(route))
    for people in range(101, 109):
        page.fill("#employees", str(people))
        page.wait_for_timeout(150)
    assert len(held) == 1
    page.unroute("**/?*")
    expect(page.locator("#result")).to_contain_text("108", timeout=30_000)
    page.close()
