"""Setting up a database can be killed at any point."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support.evidence import tsr


def test_init_killed_again_and_again_is_finished_by_the_next_run(database_url, tmp_path):
    command = [sys.executable, "-m", "tests.faults.killed_setup", database_url]
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    assert int(done.stdout.split()[-1]) > 20
    settings = ("--database", database_url, "--signing-key", tmp_path / "signing.key")
    assert tsr("migrate", *settings).stdout == "The database is up to date.\n"
    assert tsr("checkpoint", *settings).exit_code == tsr("verify", *settings).exit_code == 0
