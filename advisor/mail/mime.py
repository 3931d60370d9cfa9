"""Writes a message as bytes. The package `email` would take several times as long."""

import base64
import binascii
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from email.utils import formataddr, parseaddr
from functools import lru_cache

from advisor.spreadsheets import XLSX

_BYTES_IN_A_WORD = 39  # with its marks and the name of the longest header, that fills a line


@dataclass(frozen=True)
class Content:
    subject: str
    text: str
    html: str = ""
    pictures: Mapping[str, bytes] = field(default_factory=dict)  # PNGs by Content-ID
    workbooks: Mapping[str, bytes] = field(default_factory=dict)  # attachments by file name

    def standalone_html(self) -> str:
        """Return the HTML with its pictures embedded, for a browser."""
        html = self.html
        for name, png in self.pictures.items():
            html = html.replace(f'src="cid:{name}"', f'src="data:image/png;base64,{base64.b64encode(png).decode()}"')
        return html


def assemble(content: Content, headers: Mapping[str, str]) -> bytes:
    body = _text("plain", content.text)
    if content.html:
        html = _text("html", content.html)
        if content.pictures:
            html = _multipart(
                "related", [html, *(_picture(*picture) for picture in content.pictures.items())], 'type="text/html"'
            )
        body = _multipart("alternative", [body, html])
    if content.workbooks:
        body = _multipart("mixed", [body, *(_workbook(*workbook) for workbook in content.workbooks.items())])
    top = {**headers, "Subject": _subject(content.subject), "MIME-Version": "1.0"}
    return "".join(_header(*header) for header in top.items()).encode("ascii") + body


def _header(name: str, value: str) -> str:
    """Return a header line.

    It is folded only between encoded words, because a folded List-Unsubscribe URL would break.
    """
    lines = value.split("\n ")
    if not all(map(str.isprintable, lines)):
        raise ValueError(f"the header {name} has a control character")
    return f"{name}: " + "\r\n ".join(lines) + "\r\n"


def mailbox(text: str) -> str:
    name, address = parseaddr(text)
    return formataddr((name, address)) if _is_plain(name) else f"{_encoded(name)}\n <{address}>"


def _subject(text: str) -> str:
    text = " ".join(text.split())
    return text if _is_plain(text) else _encoded(text)


def _is_plain(text: str) -> bool:
    """Return whether a text needs no encoding.

    A text that looks like an encoded word needs it, or clients would decode it.
    """
    return text.isascii() and text.isprintable() and "=?" not in text


def _encoded(text: str) -> str:
    """Return a text as RFC 2047 encoded words, one per line. No character may be split between two words."""
    data, words = text.encode(), []
    while data:
        whole = data[:_BYTES_IN_A_WORD].decode(errors="ignore").encode()
        words.append(f"=?utf-8?b?{base64.b64encode(whole).decode()}?=")
        data = data[len(whole) :]
    return "\n ".join(words)


def _text(subtype: str, text: str) -> bytes:
    encoded = binascii.b2a_qp(text.encode()).replace(b"\n", b"\r\n")
    return (
        _part(f"Content-Type: text/{subtype}; charset=utf-8", "Content-Transfer-Encoding: quoted-printable") + encoded
    )


@lru_cache(maxsize=128)  # an estimate's chart is the same in all mails of one state and language
def _picture(name: str, png: bytes) -> bytes:
    return _file(
        png,
        "image/png",
        f"Content-ID: <{name}>",
        f'Content-Disposition: inline; filename="{name.partition("@")[0]}.png"',
    )


def _workbook(name: str, data: bytes) -> bytes:
    return _file(data, XLSX, f'Content-Disposition: attachment; filename="{name}"')


def _file(data: bytes, content_type: str, *headers: str) -> bytes:
    head = _part(f"Content-Type: {content_type}", "Content-Transfer-Encoding: base64", *headers)
    return head + base64.encodebytes(data).replace(b"\n", b"\r\n")


def _multipart(subtype: str, parts: list[bytes], *parameters: str) -> bytes:
    boundary = f"=_{secrets.token_hex(12)}"  # "=_" occurs in neither quoted-printable nor base64
    head = _part("; ".join([f"Content-Type: multipart/{subtype}", *parameters, f'boundary="{boundary}"']))
    line = f"--{boundary}".encode()
    return head + b"".join(line + b"\r\n" + part + b"\r\n" for part in parts) + line + b"--\r\n"


def _part(*headers: str) -> bytes:
    return "\r\n".join([*headers, "", ""]).encode()
