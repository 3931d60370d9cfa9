"""A message's bytes. The email package encodes the headers; the parts are joined here, because its generator
goes through a picture line by line and would cost more than drawing it."""

import base64
import binascii
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from email.header import Header
from email.message import Message
from email.policy import compat32
from email.utils import formataddr, parseaddr

# No folding: a folded or encoded List-Unsubscribe URL is one that no mail client reads.
_POLICY = compat32.clone(linesep="\r\n", max_line_length=None)


@dataclass(frozen=True)
class Content:
    subject: str
    text: str
    html: str = ""
    pictures: Mapping[str, bytes] = field(default_factory=dict)  # PNGs by Content-ID

    def standalone_html(self) -> str:
        """The HTML with its pictures inside, for a browser."""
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
                "related", [html, *(_picture(*each) for each in content.pictures.items())], 'type="text/html"'
            )
        body = _multipart("alternative", [body, html])
    top = Message(_POLICY)
    for name, value in {**headers, "Subject": _subject(content.subject), "MIME-Version": "1.0"}.items():
        top[name] = value
    return top.as_bytes().removesuffix(b"\r\n") + body


def mailbox(text: str) -> str:
    name, address = parseaddr(text)
    return formataddr((name, address)) if _is_plain(name) else f"{_encoded(name, 'From')}\n <{address}>"


def _subject(text: str) -> str:
    text = " ".join(text.split())
    return text if _is_plain(text) else _encoded(text, "Subject")


def _is_plain(text: str) -> bool:
    return text.isascii() and "=?" not in text  # a client would decode a name that looks like an encoded word


def _encoded(text: str, header: str) -> str:
    """RFC 2047 allows 75 characters for an encoded word, and 76 for its line."""
    return Header(text, "utf-8", maxlinelen=76, header_name=header).encode()


def _text(subtype: str, text: str) -> bytes:
    encoded = binascii.b2a_qp(text.encode()).replace(b"\n", b"\r\n")
    return (
        _part(f"Content-Type: text/{subtype}; charset=utf-8", "Content-Transfer-Encoding: quoted-printable") + encoded
    )


def _picture(name: str, png: bytes) -> bytes:
    return _part(
        "Content-Type: image/png",
        "Content-Transfer-Encoding: base64",
        f"Content-ID: <{name}>",
        f'Content-Disposition: inline; filename="{name.partition("@")[0]}.png"',
    ) + base64.encodebytes(png).replace(b"\n", b"\r\n")


def _multipart(subtype: str, parts: list[bytes], *parameters: str) -> bytes:
    boundary = f"=_{secrets.token_hex(12)}"  # "=_" occurs in neither quoted-printable nor base64
    head = _part("; ".join([f"Content-Type: multipart/{subtype}", *parameters, f'boundary="{boundary}"']))
    line = f"--{boundary}".encode()
    return head + b"".join(line + b"\r\n" + part + b"\r\n" for part in parts) + line + b"--\r\n"


def _part(*headers: str) -> bytes:
    return "\r\n".join([*headers, "", ""]).encode()
