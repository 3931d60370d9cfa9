"""Groups the health check's findings by their cause, for the admin's list."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from advisor.domain.findings import Finding

_MAY_BE_MANY = ("failed", "refused", "trouble", "damaged", "unreached")
_STATUS = re.compile(r"[45]\d\d(?: [45]\.\d+\.\d+)?")


class WarningGroup(NamedTuple):
    kind: str
    status: str  # the mail server's status code, if there is one
    findings: list[Finding]


def grouped(findings: Sequence[Finding]) -> list[WarningGroup]:
    """Return the groups in the order of their first findings. A finding about the whole service stands alone."""
    groups = defaultdict(list)
    for finding in findings:
        status = _STATUS.search(getattr(finding.values.get("error"), "server_reply", None) or "")
        alone = "" if finding.kind in _MAY_BE_MANY else finding.key
        groups[finding.kind, status[0] if status else "", alone].append(finding)
    return [WarningGroup(kind, status, members) for (kind, status, _), members in groups.items()]
