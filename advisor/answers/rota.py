"""A week's rota as a spreadsheet: a row for each person, to which the manager adds the name."""

from collections.abc import Sequence
from itertools import chain

from advisor.answers.rota_workbook import workbook
from advisor.answers.turns import Rota
from advisor.domain.advice import Advice
from advisor.domain.organization import Organization
from advisor.spreadsheets import as_csv
from fetchers.tables.text import Cell


def rota_file(organization: Organization, advice: Advice, xlsx: bool, code: str) -> bytes:
    rota = Rota.of(organization, advice, code)
    if xlsx:
        return workbook(rota)
    rows = (row for team in rota.teams for row in rota.rows(team))
    return as_csv(chain[Sequence[Cell]]([rota.header()], rows), code)
