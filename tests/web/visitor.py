import re

import requests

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
