"""Posts to chat channels, against a server on loopback that takes Apprise's plain JSON and Mattermost's format."""

import json
import re
import sys
import threading
from datetime import date, datetime, timedelta

import pytest

from advisor.mail.chat import as_plain_text
from tests.invented import ADVENT
from tests.servers import wait_for
from tests.web.visitor import PASSWORD, links

SECRET = "s3cr3tt0k3n"
ADD = "org add --email boss@example.org --preset office --region Dresden --employees 50"


class Chat:
    """`answer` is an HTTP status, or an event that the server waits for after it has read a post."""

    def __init__(self, feed):
        self.posts, self.answer, place = [], 200, feed.url.removeprefix("http://")
        self.urls = {"json": f"json://{place}/{SECRET}", "mattermost": f"mmost://{place}/{SECRET}"}
        feed.files[f"/{SECRET}"] = feed.files[f"/hooks/{SECRET}"] = self._take

    def _take(self, request):
        body, answer = json.loads(request.rfile.read(int(request.headers["Content-Length"]))), self.answer
        self.posts.append(body.get("message") or body["text"])
        if isinstance(answer, threading.Event):
            answer.wait(60)
        request.answer(answer if isinstance(answer, int) else 200, b"ok")


@pytest.fixture
def chat(advisor, smtp, feed):
    server = Chat(feed)
    advisor.everyday(12_000)
    advisor.set({"base_url": "http://localhost", "channels.team": server.urls["json"]})
    advisor(f"{ADD} --channel Team -- Acme")
    return server


def later(minutes):
    return (datetime.fromisoformat(ADVENT) + timedelta(minutes=minutes)).isoformat()


@pytest.mark.usefixtures("each_database")
def test_a_channel_is_told_when_something_is_asked_when_that_changes_and_when_it_ends(advisor, chat):
    said = []
    for friday, ill in enumerate((3000, 12_000, 12_000, 3000, 3000)):
        day = date(2024, 10, 18) + timedelta(weeks=friday + (friday > 0))  # the second week has a holiday
        advisor.everyday(ill, last=f"{day - timedelta(days=5):%F}")
        for time in ("09:00", "09:05"):
            advisor.run(f"{day:%F}T{time}")
        said.append([re.search("Here is what we ask|Nothing special", post)[0] for post in chat.posts])
        if friday == 1:
            notice = advisor(f"notice Acme --now {day:%F}T10:00").stdout
            assert chat.posts == [f"{notice}\n{advisor.json('org links Acme')['staff']}"]
        chat.posts.clear()
    assert said == [[], ["Here is what we ask"], [], ["Nothing special"], []]


@pytest.mark.parametrize("kind", ["json", "mattermost"])
def test_a_name_mentions_nobody_and_links_nothing_and_the_url_is_stored_nowhere(advisor, chat, kind):
    advisor.set({"channels.team": chat.urls[kind]})
    advisor("org edit Acme --name", "@channel <!here> <at>All</at> [x](https://evil.example) evil.example ~town")
    said = advisor(f"--verbose run --now {ADVENT}").output
    (text, link) = chat.posts[0].rsplit("\n", 1)
    assert not re.search(r"[@<>\[\]~]|\w\.\w|://", text) and "channel" in text and "/staff/" in link
    advisor("org export all.csv")
    assert SECRET not in f"{said} {advisor.stored()} {(advisor.folder / 'all.csv').read_text('utf-8')}"
    refused = advisor("org add B --email a@example.org --employees 5 --channel", chat.urls[kind], status=2)
    assert "channels: team" in refused.stderr and SECRET not in refused.stderr


def test_the_link_stays_whole_in_a_channel_that_takes_markdown_as_teams_does(advisor, chat):
    advisor.set({"base_url": "https://advice.example.org", "channels.team": f"{chat.urls['json']}?format=markdown"})
    advisor.run(ADVENT)
    assert chat.posts[0].endswith("\n" + advisor.json("org links Acme")["staff"])


def test_an_ordinary_notice_is_not_altered():
    text = "Müller & Söhne (Kiel), Week of 7 Feb\nHere is what we ask:\n– COVID-19. Days: 2–3 of 4."
    assert as_plain_text(text) == text


@pytest.mark.parametrize("kind", ["json", "mattermost"])
def test_a_refusal_is_a_warning_and_the_post_is_tried_until_it_arrives(advisor, smtp, chat, kind):
    advisor.set({"channels.team": chat.urls[kind], "mail.operator": "ops@example.org"})
    chat.answer = 403
    said = advisor(f"--verbose run --now {ADVENT}").output
    assert "channel team has not arrived: it has answered HTTP 403" in said and SECRET not in said
    assert smtp.recipients == ["boss@example.org"] and "0 pending" in said
    advisor.run(later(0.5))
    assert len(chat.posts) == 1
    advisor.run(later(61))
    assert smtp.recipients[1:] == ["ops@example.org"]
    assert "do not reach the channel team" in advisor(f"status --now {later(61)}").stdout
    assert "HTTP 403" in advisor("mail test team", status=1).stderr

    chat.answer, chat.posts = 200, []
    for minutes in (70, 200):
        advisor.run(later(minutes))
    assert len(chat.posts) == 1 and "channel" not in advisor(f"status --now {later(200)}").stdout
    assert "accepted" in advisor("mail test team").stdout and "test" in chat.posts[1]


def test_a_channel_that_hangs_comes_after_the_mail_is_waited_for_once_and_gets_three_copies(advisor, smtp, chat):
    advisor.set({"channels.team": f"{chat.urls['json']}?cto=0.3&rto=0.3"})
    advisor(f"{ADD} --channel team -- Other")
    chat.answer = threading.Event()
    assert "has not answered" in advisor.run(ADVENT).stderr
    assert len(smtp.raw) == 2 and len(chat.posts) == 1
    for hours in range(1, 9):
        advisor.run(later(61 * hours))
    chat.answer.set()
    assert sorted(post.partition(",")[0] for post in chat.posts) == ["Acme"] * 3 + ["Other"] * 3
    assert "do not reach the channel team" in advisor(f"status --now {later(500)}").stdout


@pytest.mark.slow
def test_a_post_survives_a_kill_and_is_repeated_once(advisor, smtp, chat):
    chat.answer = waiting = threading.Event()
    cycle = advisor.start(f"run --now {ADVENT}")
    wait_for(lambda: chat.posts)
    assert len(smtp.raw) == 1
    cycle.kill()
    cycle.communicate()
    chat.answer = 200
    waiting.set()
    counts = []
    for minutes in (1, 16, 40):
        advisor.run(later(minutes))
        counts.append(len(chat.posts))
    assert counts == [1, 2, 2] and len(smtp.raw) == 1


def test_a_post_is_dropped_once_its_week_is_over_or_its_site_has_left_the_channel(advisor, chat):
    advisor(f"{ADD} --channel team -- Other")
    chat.answer = 500
    advisor.run(ADVENT)
    advisor("org edit Other --channel none")
    advisor("org pause Acme")
    chat.answer, chat.posts = 200, []
    advisor.run(later(10))
    advisor("org resume Acme")
    advisor.run("2024-12-26T09:00", status=None)
    assert chat.posts == []
    assert [row.status for row in advisor.stored()["outbox"] if row.kind == "post"] == ["expired"] * 2


def test_only_the_admin_can_choose_a_channel(advisor, smtp, chat, open_site):
    advisor("org edit Acme --channel none")
    site = open_site(now=ADVENT)
    advisor.run(ADVENT)
    edit = f"{links(smtp.messages[0])['manage']}/edit"
    assert 'name="channel"' not in site.read(edit) and "done=unchanged" in site.submit(edit, channel="team").url
    advisor("admin password", input=PASSWORD)
    own_page = re.search(r"/admin/org/[\w-]+", site.log_in().text)[0]
    assert '<option value="team"' in site.get(own_page).text
    site.submit(own_page, channel="team")
    assert advisor.json("org show Acme")["channel"] == "team"


def test_a_missing_channel_or_library_is_named(advisor, chat, monkeypatch):
    monkeypatch.setitem(sys.modules, "apprise", None)
    assert "Apprise is not installed" in advisor.run(ADVENT).stderr
    del advisor.settings["channels.team"]
    advisor.set({})
    assert "channel team: it is not in the settings" in advisor(f"status --now {ADVENT}").stdout
    advisor("org edit Acme --employees 51")


@pytest.mark.slow
def test_a_service_without_channels_does_not_import_apprise(advisor, smtp, monkeypatch):
    advisor.everyday(12_000)
    advisor(f"{ADD} -- Acme")
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    imported = advisor.start(f"run --now {ADVENT}").communicate(timeout=120)[0]
    assert len(smtp.raw) == 1 and "advisor.cycle.deliver" in imported and "apprise" not in imported
