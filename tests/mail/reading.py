import base64
import html
import re

from tests.servers import text_of


def visible(mail):
    body = re.sub('<div style="display:none.*?</div>', "", text_of(mail, "html").partition("</head>")[2])
    return html.unescape(re.sub(r"<[^>]+>", " ", body))


def standalone(mail):
    """The HTML as a mail program shows it."""
    page = text_of(mail, "html")
    for part in (part for part in mail.walk() if part.get_content_maintype() == "image"):
        data = base64.b64encode(part.get_content()).decode()
        page = page.replace(f"cid:{part['Content-ID'][1:-1]}", f"data:image/png;base64,{data}")
    return page
