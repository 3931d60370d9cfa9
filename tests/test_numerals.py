from hypothesis import example, given
from hypothesis import strategies as st

from advisor.numerals import unambiguous
from fetchers.tables.numbers import number


@given(st.floats(1e-9, 1e9) | st.integers(0, 10**6).map(lambda value: value / 1000), st.sampled_from(".,"))
@example(1.157e-5, ".")
def test_a_written_number_reads_back_without_naming_its_decimal_mark(value, mark):
    assert number(unambiguous(value, mark)) == value
