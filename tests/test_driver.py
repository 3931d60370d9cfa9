"""The driver must not take a crash for the failure that a test expects."""

from unittest.mock import patch

import pytest


@pytest.mark.parametrize(
    "target", ["advisor.cycle.run.collect", "advisor.cycle.advise.question", "advisor.incidence.reading.read_release"]
)
def test_a_crash_fails_a_test_that_only_expects_status_1(advisor, target):
    advisor.figures()
    advisor.add()
    with patch(target, side_effect=KeyError("injected")):
        with pytest.raises(AssertionError, match="KeyError: 'injected'"):
            advisor.run(status=1)
        advisor.run(status=1, crash=True)
