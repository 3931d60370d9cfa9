"""Posts a text to a chat channel through Apprise. A channel's URL is a secret, so no error or log quotes it."""

import logging
import re

from advisor.errors import ServiceError
from fetchers.deadline import Overdue, within

# Each sign that begins a mention, a link or a format in some chat is replaced by one that looks like it.
_LOOKALIKES = str.maketrans("@<>[]*_`~#|\\", "＠‹›［］＊＿ˋ～＃｜＼")
_DOT_IN_A_WORD = re.compile(r"(?<=\w)[.。．](?=\w)")  # chats link a bare domain
_COLON_IN_A_WORD = re.compile(r":(?=\S)")
_HTTP_STATUS = re.compile(r"error=([345]\d\d)\b")


class NotPosted(ServiceError):
    pass


class NotConfirmed(NotPosted):
    """The channel did not answer in time, so the post may have arrived."""


def as_plain_text(text: str) -> str:
    """Return a text in which no chat finds a mention or a link."""
    return _COLON_IN_A_WORD.sub("꞉", _DOT_IN_A_WORD.sub("․", text.translate(_LOOKALIKES)))


def post(url: str, text: str) -> None:
    try:
        import apprise
    except ImportError:
        raise NotPosted("Apprise is not installed; install the package with its extra `chat`") from None
    logging.getLogger("apprise").propagate = False  # its messages can quote the URL
    if (channel := apprise.Apprise.instantiate(url.strip())) is None:
        raise NotPosted("Apprise does not understand its URL")
    # Our deadline ends first, because Apprise would report a missing answer like a refusal.
    seconds = channel.socket_connect_timeout + 2 * channel.socket_read_timeout
    channel.socket_read_timeout = seconds + 1
    with apprise.LogCapture(level=logging.WARNING) as log:  # type: ignore[no-untyped-call]
        try:
            # With a `body_format`, Apprise would escape the dots of our link for Teams, and it would be no link.
            if within(seconds, lambda _: apprise.Apprise(channel).notify(text)):
                return
        except Overdue:
            raise NotConfirmed(f"it has not answered in {seconds:.0f} seconds") from None
        status = _HTTP_STATUS.search(log.getvalue())
    raise NotPosted(f"it has answered HTTP {status[1]}" if status else "it cannot be reached, or has refused the post")
