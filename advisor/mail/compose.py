"""Composes messages from stored advice. The wording is in templates/mail."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from email.utils import format_datetime
from string import punctuation
from typing import Any
from urllib.parse import quote, urlsplit

from markupsafe import Markup

from advisor.domain.advice import Advice
from advisor.domain.organization import LANGUAGES, Organization
from advisor.domain.overview import Digest, OverviewRow, urgent_first
from advisor.mail.links import OVERVIEW, Links
from advisor.mail.mime import Content, assemble, mailbox
from advisor.mail.pictures import charts_of
from advisor.released.templates import with_legal, with_released_names
from advisor.settings.schema import Settings
from advisor.settings.values import LOOPBACK
from advisor.spreadsheets import as_xlsx
from advisor.words.catalogues import offers, or_english
from advisor.words.kinds import wording_of
from advisor.words.language import language, main_language
from advisor.words.overview import COLUMN_WIDTHS, OverviewWording
from advisor.words.rendering import environment
from fetchers.places import HOME_COUNTRY


class Composer:
    def __init__(self, settings: Settings, links: Links) -> None:
        self._settings, self._links = settings, links
        self._sender = mailbox(settings.mail.sender)
        self._reply_to = {"Reply-To": mailbox(settings.mail.reply_to)} if settings.mail.reply_to else {}
        self._legal_lines: dict[tuple[str, str], str] = {}
        self._contact = settings.mail.operator_address or settings.mail.sender_address

    def weekly(self, organization: Organization, advice: Advice, recipient: str | None) -> Content:
        """Compose the weekly mail. Without a recipient it has no links."""
        code, figure = or_english(organization.language), advice.figure
        say = wording_of(advice, code, self._settings.templates)
        pictures, trend_text = charts_of(advice, code, low_trend=say.quiet or say.kind == "steps")
        context = {
            "organization": organization,
            "advice": advice,
            "outcome": advice.outcome,
            "figure": figure,
            "say": say,
            "pictures": pictures,
            "trend_text": trend_text,
            **self._urls(organization, advice, recipient),
            "local_notice": _local_notice(advice, code),
            "contact": self._contact,
        }
        content = self._with_html(code, "advice", with_released_names(context, advice, self._settings.templates))
        used = sorted((content.html.find(f"cid:{picture.cid}"), name) for name, picture in pictures.items())
        shown = {pictures[name].cid: pictures[name].png for place, name in used if place >= 0}
        return replace(content, pictures=shown)

    def overview(
        self,
        rows: Sequence[OverviewRow],
        week_start: date,
        recipient: str,
        links_report: bool = False,
        is_correction: bool = False,
    ) -> Content:
        """Compose the overview mail. Its text names only a few sites, and its attachment has all."""
        code = _language_of([row.organization for row in rows])
        words = OverviewWording(code, self._settings)
        rows, manage = urgent_first(rows), self._links.url("manage", OVERVIEW, recipient)
        context = {
            "week": words.week(week_start),
            "digest": Digest.of(rows),
            "is_correction": is_correction,
            "said": words.of,
            "report_url": f"{manage}/report" if manage and links_report else "",
            "unsubscribe_url": self._links.url("unsubscribe", OVERVIEW, recipient),
            "contact": self._contact,
        }
        changes_first = sorted(rows, key=lambda row: not row.changed)
        table = as_xlsx(words.table(changes_first, with_delivery=False), "overview", COLUMN_WIDTHS)
        return replace(self._with_html(code, "overview", context), workbooks={f"overview-{week_start}.xlsx": table})

    def links(self, organizations: Sequence[Organization], recipient: str) -> Content:
        """Compose a mail with a new link to each of an address's sites."""
        code = _language_of(organizations)
        sites = [
            (organization.name, self._links.url("manage", organization.uid, recipient))
            for organization in organizations
        ]
        return self.notice(
            "links", recipient, None, {"language": code, "sites": sites, "days": self._links.manage_days}
        )

    def _urls(self, organization: Organization, advice: Advice, recipient: str | None) -> dict[str, str]:
        links, uid = self._links, organization.uid
        if not (recipient and links.base_url):
            return dict.fromkeys(("manage_url", "unsubscribe_url", "notice_url", "rota_url", "report_url"), "")
        manage = links.url("manage", uid, recipient)
        return {
            "manage_url": manage,
            "unsubscribe_url": links.url("unsubscribe", uid, recipient),
            "notice_url": f"{links.base_url}/notice/{links.notice_token(uid, advice.week_start)}"
            if advice.outcome
            else "",
            "report_url": f"{manage}/report" if advice.links_report else "",
            "rota_url": f"{manage}/rota.xlsx?week={advice.week_start}" if advice.has_turns else "",
        }

    def notice(
        self, template_name: str, recipient: str, organization: Organization | None, payload: Mapping[str, Any]
    ) -> Content:
        """Compose a short text mail from the templates of that name."""
        code, context = or_english(payload.get("language", "en")), dict(payload)
        if "signup" in payload:
            context["url"] = self._links.url("confirm", payload["signup"], recipient)
        elif organization:
            code, url = or_english(organization.language), self._links.url("manage", organization.uid, recipient)
            context |= {"organization": organization, "url": url, "days": self._links.manage_days}
        return Content(
            self._render(code, f"{template_name}.subject.txt", context),
            self._text(code, f"{template_name}.txt", context),
        )

    def message(self, content: Content, recipient: str, message_id: str, now: datetime, list_id: str = "") -> bytes:
        """Build a message with its headers.

        `list_id` is the list to unsubscribe from: an organization's uid, or the overview.
        """
        headers = {
            "From": self._sender,
            **self._reply_to,
            "To": recipient,
            "Date": format_datetime(now),
            "Message-ID": message_id,
            "Auto-Submitted": "auto-generated",
        }
        if list_id and self._links.base_url:
            headers["List-Unsubscribe"] = f"<{quote(self._links.url('unsubscribe', list_id, recipient), punctuation)}>"
            base = urlsplit(self._links.base_url)
            if base.scheme == "https" or base.hostname in LOOPBACK:  # RFC 8058 requires https
                headers["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
        elif list_id:
            headers["List-Unsubscribe"] = (
                f"<mailto:{quote(self._contact, '@')}?subject=unsubscribe%20{quote(recipient)}>"
            )
        return assemble(content, headers)

    def _with_html(self, code: str, name: str, context: dict[str, Any]) -> Content:
        subject = self._render(code, f"{name}.subject.txt", context)
        legal = Markup(self._legal(code, "legal.html").strip())
        html = self._render(code, f"{name}.html", context | {"subject": subject, "legal": legal})
        return Content(subject, self._text(code, f"{name}.txt", context), with_legal(html, str(legal)))

    def _legal(self, code: str, name: str) -> str:
        if (code, name) not in self._legal_lines:
            self._legal_lines[code, name] = self._render(code, name, {"legal": self._settings.legal})
        return self._legal_lines[code, name]

    def _text(self, code: str, name: str, context: Mapping[str, Any]) -> str:
        legal = self._legal(code, "legal.txt")
        return self._render(code, name, context) + (f"\n{legal}" if legal.strip() else "")

    def _render(self, code: str, name: str, context: Mapping[str, Any]) -> str:
        text = environment(code, self._settings.templates).get_template(f"mail/{name}").render(context)
        return text.strip() + "\n" if "subject" not in name else text.strip()


def _local_notice(advice: Advice, code: str) -> dict[str, str] | None:
    """Return the language of a site abroad, if the notice exists in it and the mail is in another."""
    country = advice.figure.country
    local = main_language(country) if country and country != HOME_COUNTRY else code
    return {"code": local, "name": language(code).name_of(local)} if local != code and offers(local, "staff") else None


def _language_of(organizations: Sequence[Organization]) -> str:
    """Return the language that most of the sites have."""
    counts = Counter(or_english(organization.language) for organization in organizations)
    return max([*LANGUAGES, *counts], key=counts.__getitem__)
