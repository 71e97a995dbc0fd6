import json

import pytest
from click.testing import CliRunner

from api.cli import main
from register.catalogue import commands as do
from register.kernel.direction import FSI
from tests.support.audit import told

TYPED = "[bold red]x[/] \x1b[2J\x9b1m\r\n10:00:00  forged \u202eతెలుగు\u200d"


@pytest.fixture
def tsr(quick_railway):
    line = quick_railway.line("daido")
    line.line_clear("17663")
    line.wait(90)
    line.refused("Y", do.AskLineClear("17664", "goods"))
    line.do("X", do.Note(TYPED))
    runner = CliRunner(env={"COLUMNS": "160"})  # where lines wrap must not depend on the terminal
    return lambda *words: runner.invoke(main, ["replay", "--database", quick_railway.url, *words], color=True)


def test_the_timeline_shows_refusals_with_their_rules_and_the_state(tsr):
    result = tsr("--section", "X-Y", "--from", "2025-11-12 10:01", "--to", "2025-11-12")
    assert result.exit_code == 0
    assert "Section X-Y, 2025-11-12 10:01:00 to 2025-11-12 23:59:59 (Asia/Kolkata)" in result.output
    assert "10:01:30  REFUSED: Y tried 'ask line clear' for 17664." in result.output
    assert "x BWM B 3.9(c) (opposing_line_clear)" in result.output
    assert "= 17663 X→Y has Line Clear" in result.output and result.output.endswith("2 steps.\n")


def test_what_people_typed_is_neither_markup_nor_a_control_code(tsr):
    output = tsr("--train", "17663", "--from", "2025-11-12").output
    assert "[bold red]x[/] \\x1b[2J\\x9b1m\\r\\n10:00:00  forged \\u202eతెలుగు\u200d" in output
    assert not any(code in output for code in ("\x1b[2J", "\x9b", "\r", "\u202e"))


def test_json_holds_the_same_steps_as_the_api_with_the_text_as_typed(tsr, quick_railway):
    output = tsr("--station", "X", "--from", "2025-11-12T04:30Z", "--json").output
    steps = json.loads(output)["steps"]
    assert steps == told(quick_railway, "station", "X") and output.isascii()
    assert TYPED in steps[-1]["text"].replace(FSI, "")  # it encloses the line that could reverse the sentence


def test_an_empty_window_says_so(tsr):
    assert "Nothing was recorded" in tsr("--train", "1", "--from", "2025-11-12").output
    assert json.loads(tsr("--train", "1", "--json").output)["steps"] == []


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ([], "Give one of"),
        (["--train", "1", "--station", "X"], "Give one of"),
        (["--section", "Q", "--json"], "There is no section Q"),
        (["--station", "Q"], "There is no station Q"),
        (["--train", "1", "--from", "12/11/25"], "--from"),
        (["--train", "1", "--from", "2025-11-12", "--to", "2025-11-10"], "before"),
    ],
)
def test_a_mistake_is_named_and_nothing_else_is_printed(tsr, words, complaint):
    result = tsr(*words)
    assert result.exit_code != 0 and complaint in result.stderr and result.stdout == ""
