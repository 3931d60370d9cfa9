import html
import io
import re
from email.message import Message
from types import SimpleNamespace

import requests
import urllib3

from tests.invented import FRIDAY
from tests.servers import text_of

PASSWORD = "correct horse"
NEXT_WEEK, JANUARY = "2024-12-20T09:00+01:00", "2025-01-10T09:00+01:00"
ADD = "org add Acme --preset hybrid --employees 30 --region Dresden --email"


class TestClientAdapter(requests.adapters.HTTPAdapter):
    """Hands each request to Flask's test client."""

    __test__ = False

    def __init__(self, app):
        super().__init__()
        self._client = app.test_client(use_cookies=False)

    def send(self, request, **_):
        sent = {"method": request.method, "headers": dict(request.headers), "data": request.body}
        reply = self._client.open(request.url.partition("#")[0], **sent)
        headers = Message()
        for name, value in reply.headers:
            headers[name] = value
        original = SimpleNamespace(
            msg=headers, isclosed=lambda: True, close=lambda: None
        )  # requests reads cookies there
        raw = urllib3.HTTPResponse(
            io.BytesIO(reply.data),
            list(reply.headers),
            reply.status_code,
            preload_content=False,
            original_response=original,
        )
        return self.build_response(request, raw)


class Site(requests.Session):
    """A visitor of the pages."""

    def __init__(self, url):
        super().__init__()
        self.url = url
        self.trust_env = False  # looking for proxies would take longer than most requests

    def stranger(self):
        """Another visitor of the same pages."""
        other = Site(self.url)
        other.adapters = self.adapters
        return other

    def request(self, method, url, **options):
        return super().request(method, url if "://" in url else self.url + url, **{"timeout": 60} | options)

    def read(self, url):
        """The text of a page that has opened. Check absence with this, since an error page lacks everything."""
        page = self.get(url)
        assert page.status_code == 200, page.status_code
        return page.text

    def submit(self, path, form_at=None, files=None, headers=None, **fields):
        token = re.search(r'name="csrf_token" value="([^"]+)"', self.get(form_at or path).text)[1]
        return self.post(path, data={"csrf_token": token, **fields}, files=files, headers=headers)

    def log_in(self):
        return self.submit("/admin/login", password=PASSWORD)


def links(mail):
    return {url.split("/")[-2]: url for url in re.findall(r"http://\S+", text_of(mail))}


def confirmed(advisor, smtp, site, address, now=FRIDAY):
    """Open the newest confirmation link in that mailbox, and press its button. Answers the page that follows."""
    advisor.run(now, status=None)
    asking = [links(mail) for mail in smtp.messages if mail["To"] == address and "confirm" in links(mail)]
    return site.submit(asking[-1]["confirm"])


def visible(page):
    """The words of a page, without its markup."""
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page.partition("<body")[2])).split())


def fields_of(page, form_id="profile"):
    """What a browser would send of its profile's form."""
    form = page.text.partition(f'<form id="{form_id}"')[2].partition("</form>")[0]
    inputs = re.findall(r'<input (?:type="hidden" |id="\w+" )?name="(\w+)"[^>]*? value="([^"]*)"', form)
    inputs += re.findall(r'<input type="radio" name="(\w+)" value="([^"]*)" checked', form)
    for name, options in re.findall(r'<select [^>]*?name="(\w+)"(.*?)</select>', form, re.DOTALL):
        inputs.append((name, re.search(r'value="([^"]*)" selected', options)[1]))
    return [(name, html.unescape(value)) for name, value in inputs]


def send(site, page, **changes):
    kept = [(name, value) for name, value in fields_of(page) if name not in changes]
    return site.post(page.url, data=[*kept, *changes.items()])


def refuse_gone(smtp):
    """Make the mail server refuse each address that begins with "gone"."""

    async def unknown(_connection, address):
        return "550 5.1.1 User unknown" if address.startswith("gone") else None

    smtp.hooks["rcpt"] = unknown
