"""SurvStat's SOAP interface: the request for one year's cases, and the table in its reply."""

import re
from dataclasses import dataclass
from urllib.parse import urlsplit, urlunsplit
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from fetchers.errors import BadValue

_SOAP = "http://www.w3.org/2003/05/soap-envelope"
_ADDRESSING = "http://www.w3.org/2005/08/addressing"
_SERVICE = "http://tools.rki.de/SurvStat/"
_CONTRACTS = "http://schemas.datacontract.org/2004/07/Rki.SurvStat.WebService.Contracts.Mdx"
_FILTER = "KeyValueOfFilterCollectionKeyFilterMemberCollectionb2rWaiIW"

# A year's reply has about 1 MB and 50,000 tags and attributes. It is parsed whole, so both are limited.
_MAX_BYTES = 10_000_000
_MAX_MARKUP = 300_000
_HTML = re.compile(r"<(?:!doctype\s+html|html|head|body)\b", re.IGNORECASE)


@dataclass(frozen=True)
class ReplyTable:
    columns: list[tuple[str, str]]  # each column's caption and member id
    rows: list[tuple[str, list[str | None]]]  # each row's caption and cells


def year_query(url: str, pathogen: str, year: int) -> bytes:
    """Build the request for one ISO year's cases of a disease, by week and district."""
    filters = [
        _filter("[PathogenOut].[KategorieNz]", "[Krankheit DE]", pathogen),
        _filter("[ReferenzDefinition]", "[ID]", "1"),  # the cases that the institute publishes
        _filter("[ReportingDate]", "[WeekYear]", str(year)),
    ]
    request = [  # the schema prescribes this order
        _element("ColumnHierarchy", "[DeutschlandNodes].[Kreise71Web].[CountyKey71]"),
        _element("Cube", "SurvStat"),
        _element("HierarchyFilters", *filters),
        _element("IncludeNullColumns", "true"),
        _element("IncludeNullRows", "true"),
        _element("IncludeTotalColumn", "false"),
        _element("IncludeTotalRow", "false"),
        _element("Language", "German"),
        _element("Measures", "Count"),
        _element("RowHierarchy", "[ReportingDate].[YearWeek]"),
    ]
    parts = urlsplit(url)
    without_login = urlunsplit(parts._replace(netloc=parts.netloc.rpartition("@")[2]))
    return (
        f'<s:Envelope xmlns:s="{_SOAP}" xmlns:a="{_ADDRESSING}" xmlns:w="{_SERVICE}" xmlns:c="{_CONTRACTS}">'
        f"<s:Header><a:Action>{_SERVICE}SurvStatWebService/GetOlapData</a:Action>"
        f"<a:To>{escape(without_login)}</a:To></s:Header>"
        f"<s:Body><w:GetOlapData><w:request>{''.join(request)}</w:request></w:GetOlapData></s:Body>"
        "</s:Envelope>"
    ).encode()


def _filter(dimension: str, level: str, member: str) -> str:
    hierarchy = f"{dimension}.{level}"
    member_id = f"{hierarchy}.&[{member.replace(']', ']]')}]"  # MDX escapes a bracket by doubling it
    key = _element("Key", _element("DimensionId", dimension), _element("HierarchyId", hierarchy))
    return _element(_FILTER, key, _element("Value", _element("string", escape(member_id))))


def _element(name: str, *content: str) -> str:
    return f"<c:{name}>{''.join(content)}</c:{name}>"


def table_in(reply: bytes) -> ReplyTable:
    """Return the table in a reply. Raise `BadValue` for a fault, and for anything that is not a whole table."""
    envelope = _parse(reply)
    if (fault := envelope.find("{*}Body/{*}Fault")) is not None:
        reason = fault.findtext("{*}Reason/{*}Text") or fault.findtext("faultstring") or "no reason is given"
        raise BadValue(f"the service reports a fault: {' '.join(reason.split())[:300]}")
    if (result := envelope.find("{*}Body/{*}GetOlapDataResponse/{*}GetOlapDataResult")) is None:
        raise BadValue("it is XML, but has no GetOlapDataResult")
    columns = [(_text(column, "Caption"), _text(column, "ColumnName")) for column in result.iterfind("{*}Columns/*")]
    rows = [
        (_text(row, "Caption"), [cell.text for cell in row.iterfind("{*}Values/*")])
        for row in result.iterfind("{*}QueryResults/*")
    ]
    for caption, cells in rows:
        if len(cells) != len(columns):
            raise BadValue(f'the row "{caption[:40]}" has {len(cells)} values for {len(columns)} columns')
    return ReplyTable(columns, rows)


def _text(parent: ElementTree.Element, name: str) -> str:
    return (parent.findtext(f"{{*}}{name}") or "").strip()


def _parse(reply: bytes) -> ElementTree.Element:
    if len(reply) > _MAX_BYTES or reply.count(b"<") + reply.count(b"=") > _MAX_MARKUP:
        raise BadValue(
            f"it is larger than the limit of {_MAX_BYTES // 1_000_000} MB or {_MAX_MARKUP:,} tags and attributes"
        )
    # Decoding here means that the parser sees exactly the text that is searched for a DTD.
    text = reply.decode("utf-8-sig", errors="replace").replace("\0", "\ufffd").lstrip()
    if _HTML.search(text, 0, 500):
        raise BadValue("it is an HTML page, not a SOAP reply; perhaps an error or login page")
    if "<!DOCTYPE" in text:
        raise BadValue("it has a DTD, which SOAP forbids")
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise BadValue(f"it is cut short or is not XML in UTF-8 ({error})") from None
