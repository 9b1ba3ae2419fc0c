import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from spp_core.results import text

TEXTS = st.text(st.sampled_from('a1 ,"\r\n\t=-.é'), max_size=4)
COLUMNS = st.sampled_from([TEXTS, st.integers(), st.booleans(), st.floats(0.001, 1e20)])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.data(), COLUMNS, COLUMNS)
def test_a_table_is_spelled_as_the_csv_module_would(data, first, second):
    rows = data.draw(st.lists(st.tuples(first, second | st.none()), max_size=5))
    file = io.StringIO()
    csv.writer(file).writerows(
        [text.for_spreadsheet(cell) if isinstance(cell, str) else cell for cell in row]
        for row in [("=a", "b"), *rows]
    )
    assert text.as_csv(("=a", "b"), rows) == file.getvalue().encode()


def test_a_long_table_is_whole(monkeypatch):
    monkeypatch.setattr(text, "_ROWS_AT_ONCE", 2)
    assert text.columns_as_csv({"n": range(5)}).split() == [b"n", b"0", b"1", b"2", b"3", b"4"]
