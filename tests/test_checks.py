"""`make check` catches the slips that it is there for."""

import subprocess
import sys
from pathlib import Path

from tests.import_circles import circle

ROOT = Path(__file__).parent.parent
SOUND = """
from register.engine.precondition import precondition
from register.kernel.message import Message, say
from register.section.gates.commands import AskGate, GateAction
from register.section.model.case import Case
from register.section.model.changes import with_end
from register.section.model.in_hand import THE_SECTION
from register.section.model.step import step
from register.section.running.commands import LogEntry

@precondition("not_fitted", rule="testing")
def rule(c: Case[GateAction]) -> Message | None:
    with_end(c.section, c.station, handle="tgt")
    return say("{gate}", gate=c.action.gate)

step(AskGate, THE_SECTION).needing(rule)
"""
SLIPS = {
    "field": ("action.gate", "action.gaet"),
    "topic": ('"testing"', '"testng"'),
    "change": ("handle=", "handel="),
    "value": ('"tgt"', '"tgtt"'),
    "command": ("step(AskGate", "step(LogEntry"),
}


def test_mypy_refuses_a_misspelt_field_topic_or_change_and_a_rule_on_the_wrong_command(tmp_path):
    (tmp_path / "sound.py").write_text(SOUND)
    for name, slip in SLIPS.items():
        (tmp_path / f"{name}.py").write_text(SOUND.replace(*slip))

    checked = subprocess.run(
        [sys.executable, "-m", "mypy", *tmp_path.iterdir()], cwd=ROOT, capture_output=True, text=True
    )

    failed = {Path(line.partition(":")[0]).stem for line in checked.stdout.splitlines() if ": error:" in line}
    assert failed == set(SLIPS), checked.stdout


def test_an_import_circle_is_found_even_under_type_checking(tmp_path, monkeypatch):
    (package := tmp_path / "circular").mkdir()
    (package / "__init__.py").touch()
    (package / "one.py").write_text("import circular.other\n")
    (package / "other.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    assert circle("circular") == []

    (package / "other.py").write_text("from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    import circular.one\n")
    assert set(circle("circular")) == {"circular.one", "circular.other"}
