import pytest

from projections.printing.spreadsheets import spreadsheet
from tests.projections.registers.support import table


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\t=1", "\r=1", "\tx", "\u200b=1", "\u2068=1", "\uff1d1"]
)
def test_no_cell_can_run_as_a_formula(text):
    assert table(spreadsheet(["a"], [{"a": text}])) == [{"a": "'" + text}]


def test_other_text_comes_back_as_it_went_in():
    row = {"a": 'कृष्ण, "1-2"\nnext', "b": None, "c": True, "d": [1, 2]}

    assert table(spreadsheet("abcd", [row])) == [{"a": row["a"], "b": "", "c": "true", "d": "1 2"}]


@pytest.mark.parametrize("members", [["=1+1", "2"], ("@SUM(A1)",)])
def test_nor_can_a_cell_that_holds_a_list(members):
    assert table(spreadsheet(["a"], [{"a": members}])) == [{"a": "'" + " ".join(members)}]
