import gzip
import time

import pytest

from tests.invented import district_file

GOOD = district_file(keys=None, count=9)


def test_requests_are_conditional_and_made_only_when_due(advisor, feed):
    feed.files["/a"] = lambda r: (
        r.answer(304) if r.headers["If-None-Match"] == '"1"' else r.answer(200, GOOD.encode(), ETag='"1"')
    )
    advisor.set({"sources.rki.url": f"{feed.url}/a"})
    assert [advisor.incidence("Dresden", f"2022-02-04T{hour}:00")[0] for hour in (10, 15, 16)] == [500] * 3
    assert [headers.get("If-None-Match") for _, headers in feed.requests] == [None, '"1"']


def test_retry_after_is_waited_for_or_left_to_a_later_cycle(advisor, feed):
    times = []

    def busy_once(request):
        times.append(time.monotonic())
        request.answer(503, Retry_After=1) if len(times) == 1 else request.answer(
            200, gzip.compress(GOOD.encode()), Content_Encoding="gzip"
        )

    feed.files["/a"] = busy_once
    advisor.set({"sources.rki.url": f"{feed.url}/a"})
    advisor.add()
    advisor.run()
    assert times[1] - times[0] >= 1
    feed.files["/a"] = lambda request: request.answer(429, Retry_After=3600)
    for now, requests in (("16:00", 3), ("16:50", 3), ("17:01", 4)):
        advisor.run(f"2022-02-04T{now}", status=1)
        assert len(feed.requests) == requests


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda request: time.sleep(1), "timed out"),
        (lambda request: request.answer(200, GOOD.encode()[:999], Content_Length=5000), "cut short"),
        (lambda request: request.answer(200, Content_Length=200_000_001), "limit of 200 MB"),
        (lambda request: request.answer(404), "HTTP 404"),
    ],
)
def test_a_failed_download_names_its_cause_and_no_secret(advisor, feed, answer, cause):
    feed.files["/a"] = answer
    url = feed.url.replace("//", "//me:hunter2@") + "/a?key=hunter2"
    advisor.set({"sources.rki.url": url, "sources.rki.timeout_seconds": 0.3 if cause == "timed out" else 30})
    output = advisor("--verbose fetch rki", status=1).output
    assert cause in output and "hunter2" not in output


def test_http_202_is_retried(advisor, feed):
    feed.files["/a"] = lambda request: request.answer(202 if len(feed.requests) == 1 else 200, GOOD.encode())
    advisor.set({"sources.rki.url": f"{feed.url}/a"})
    assert advisor.incidence("Dresden")[0] == 500 and len(feed.requests) == 2
