import html
import re

import requests

from tests.invented import FRIDAY
from tests.servers import text_of

PASSWORD = "correct horse"


class Site(requests.Session):
    """A visitor of the pages, which run as a process of their own."""

    def __init__(self, url):
        super().__init__()
        self.url = url

    def request(self, method, url, **options):
        return super().request(method, url if "://" in url else self.url + url, **{"timeout": 60} | options)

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
