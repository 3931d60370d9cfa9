import json

import pytest

from tests.fetchers.reading import File

ROWS = [{"date": "2022-02-02", "incidence": 4}, {"date": "2022-02-03", "incidence": 5}]


def reply(around):
    return File(json.dumps({"rows": ROWS, **around}))


@pytest.mark.parametrize(
    ("around", "sign"),
    [
        ({"metadata": {"total_elements": 6, "current_page": 0, "total_pages": 3}}, '"total_pages" is 3'),
        ({"count": 6, "next": "http://127.0.0.1/?key=secret&page=2"}, '"next" is set'),
        ({"_links": {"next": {"href": "/2"}}}, '"next" is set'),
        ({"@odata.nextLink": "/2"}, '"@odata.nextLink" is set'),
        ({"has_more": True}, '"has_more" is set'),
        ({"totalCount": 2, "exceededTransferLimit": True}, '"exceededTransferLimit" is set'),
        ({"totalCount": 3}, 'it has 2 rows, but "totalCount" is 3'),
        ({"nhits": 7}, 'it has 2 rows, but "nhits" is 7'),
        ({"offset": "itrAbc/recXyz"}, '"offset" is set'),
        ({"links": [{"rel": "self"}, {"rel": "next", "href": "/2?key=secret"}]}, '"links" names a next page'),
        ({"total": 9, "limit": 2}, 'it has 2 rows, but "total" is 9'),
    ],
)
def test_one_page_of_several_is_refused(around, sign):
    said = reply(around).refusal()
    assert f"only one page of its rows ({sign})" in said and "secret" not in said


@pytest.mark.parametrize(
    "around",
    [
        {"metadata": {"total_elements": 2, "total_pages": 1}},
        {"count": 2, "next": None, "has_more": False},
        {"total": 2, "limit": 100, "_links": {"next": "/2"}},
        {"nhits": 2, "offset": "0"},
        {"total": 9},  # of the cases
    ],
)
def test_the_only_page_is_read(around):
    assert reply(around).newest() == (5, "2022-02-03")


@pytest.mark.parametrize(("relation", "status"), [("next", 1), ("canonical", 0)])
def test_a_link_header_tells_of_a_next_page(advisor, feed, relation, status):
    link = f'<{feed.url}/own?page=2>; rel="{relation}"'
    feed.files["/own"] = lambda request: request.answer(200, b"date,incidence\n2022-02-03,5\n", Link=link)
    advisor.table("", url=f"{feed.url}/own")
    assert ("only one page" in advisor("fetch own", status=status).stderr) == bool(status)
