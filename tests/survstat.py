"""A stand-in for SurvStat on loopback. It checks each request against the service's schema, and serves real counts."""

import csv
import re
from datetime import date, timedelta
from functools import cache
from xml.etree import ElementTree

import xmlschema

SOAP = "http://www.w3.org/2003/05/soap-envelope"
ADDRESSING = "http://www.w3.org/2005/08/addressing"
SERVICE = "http://tools.rki.de/SurvStat/"
CONTRACTS = "http://schemas.datacontract.org/2004/07/Rki.SurvStat.WebService.Contracts.Mdx"
FILES = {"COVID-19": "covid19.csv", "Influenza, saisonal": "influenza.csv"}
FIXED_FIELDS = {
    "ColumnHierarchy": "[DeutschlandNodes].[Kreise71Web].[CountyKey71]",
    "RowHierarchy": "[ReportingDate].[YearWeek]",
    "Cube": "SurvStat",
    "Language": "German",
    "Measures": "Count",
    "IncludeNullColumns": "true",
    "IncludeNullRows": "true",
    "IncludeTotalColumn": "false",
    "IncludeTotalRow": "false",
}
HIERARCHIES = {
    "[PathogenOut].[KategorieNz]": "[PathogenOut].[KategorieNz].[Krankheit DE]",
    "[ReferenzDefinition]": "[ReferenzDefinition].[ID]",
    "[ReportingDate]": "[ReportingDate].[WeekYear]",
}
SHARE_OF_A_RUNNING_WEEK = 0.13


def envelope(body):
    return f'<s:Envelope xmlns:s="{SOAP}"><s:Header/><s:Body>{body}</s:Body></s:Envelope>'.encode()


def fault(reason):
    code = "<s:Code><s:Value>s:Receiver</s:Value></s:Code>"
    return envelope(f'<s:Fault>{code}<s:Reason><s:Text xml:lang="de-DE">{reason}</s:Text></s:Reason></s:Fault>')


def reply(members, rows):
    """`members` has each column's caption and id, and `rows` each week's counts. The totals are added."""
    columns = "".join(
        f"<b:QueryResultColumn><b:Caption>{caption}</b:Caption>"
        f"<b:ColumnName>{member.replace('&', '&amp;')}</b:ColumnName></b:QueryResultColumn>"
        for caption, member in [("Gesamt", "[DeutschlandNodes].[Kreise71Web].[All]"), *members]
    )
    totals = {"Gesamt": [sum(column) for column in zip(*rows.values(), strict=True)]} if rows else {}
    results = "".join(
        f"<b:QueryResultRow><b:Caption>{caption}</b:Caption>"
        f"<b:Values>{''.join(map(_cell, [sum(counts), *counts]))}</b:Values></b:QueryResultRow>"
        for caption, counts in (totals | rows).items()
    )
    spaces = f'xmlns:b="{CONTRACTS}" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"'
    table = f"<b:Columns>{columns}</b:Columns><b:QueryResults>{results}</b:QueryResults>"
    result = f"<GetOlapDataResult {spaces}>{table}</GetOlapDataResult>"
    return envelope(f'<GetOlapDataResponse xmlns="{SERVICE}">{result}</GetOlapDataResponse>')


@cache
def _cell(count):
    return f"<b:string>{count:,}</b:string>".replace(",", ".") if count else '<b:string i:nil="true"/>'


def sundays_of(year):
    weeks = date(year, 12, 28).isocalendar().week
    return [date.fromisocalendar(year, week, 7) for week in range(1, weeks + 1)]


@cache
def schema(folder):
    """The import in the schema is unused. It is removed, so that the validator fetches nothing."""
    text = re.sub(r"<xs:import\s[^>]*>", "", (folder / "contracts.xsd").read_text(encoding="utf-8-sig"))
    return xmlschema.XMLSchema(text, allow="local")


@cache
def _rows(file):
    with file.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def real_reply(folder, pathogen, year, today=date.max):
    """Build the reply as it would be on `today`. An unknown disease or year gives empty cells."""
    districts = _rows(folder / "districts.csv")
    counts = {row["week"]: row for row in _rows(folder / FILES[pathogen])} if pathogen in FILES else {}
    rows = {}
    for sunday in sundays_of(year):
        share = 1 if sunday < today else SHARE_OF_A_RUNNING_WEEK if sunday - timedelta(days=6) <= today else 0
        week = counts.get(caption := f"{sunday:%G-KW%V}", {})
        rows[caption] = [round(share * int(week.get(district["key"], 0))) for district in districts]
    return reply([(district["caption"], district["member"]) for district in districts], rows)


class SurvStat:
    """A handler for `FeedServer`. `asked` lists each request's disease and year, and `alter` can spoil a reply."""

    def __init__(self, folder, url):
        self.folder, self.url, self.asked = folder, url, []
        self.today, self.alter = date.max, lambda body: body

    def __call__(self, request):
        try:
            pathogen, year = self._checked(request)
        except (AssertionError, AttributeError, xmlschema.XMLSchemaException) as error:
            body = fault(f"bad request: {type(error).__name__}")
        else:
            self.asked.append((pathogen, year))
            body = self.alter(real_reply(self.folder, pathogen, year, self.today))
        request.answer(500 if b"Fault>" in body else 200, body, Content_Type="application/soap+xml; charset=utf-8")

    def _checked(self, request):
        assert request.command == "POST" and request.headers["Content-Type"] == "application/soap+xml; charset=utf-8"
        root = ElementTree.fromstring(request.rfile.read(int(request.headers["Content-Length"])))
        header = f"{{{SOAP}}}Header/{{{ADDRESSING}}}"
        assert root.tag == f"{{{SOAP}}}Envelope" and root.findtext(f"{header}To") == self.url
        assert root.findtext(f"{header}Action") == f"{SERVICE}SurvStatWebService/GetOlapData"
        query = root.find(f"{{{SOAP}}}Body/{{{SERVICE}}}GetOlapData/{{{SERVICE}}}request")
        query.tag = f"{{{CONTRACTS}}}OlapDataRequest"
        schema(self.folder).validate(query)
        assert {name: query.findtext(f"{{*}}{name}") for name in FIXED_FIELDS} == FIXED_FIELDS
        members = {}
        for entry in query.find("{*}HierarchyFilters"):
            dimension, hierarchy = (entry.findtext(f"{{*}}Key/{{*}}{name}") for name in ("DimensionId", "HierarchyId"))
            assert HIERARCHIES[dimension] == hierarchy
            members[dimension] = re.fullmatch(rf"{re.escape(hierarchy)}\.&\[(.*)\]", entry.findtext("{*}Value/*"))[1]
        pathogen, definition, year = (members[dimension] for dimension in HIERARCHIES)
        assert definition == "1"
        return pathogen, int(year)
