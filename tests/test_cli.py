"""The `daonra` command, and what a call prints."""

import os
import pty
import re
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

from daonra import cli
from pipeline import ROOT

COMMAND = [sys.executable, "-c", "from daonra.cli import main; main()"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT / "workflow"), "TERM": "xterm"}
# Python runs this as it starts. As a job begins to import, it presses Ctrl-C for the call's own process group.
CTRL_C = """
import os, signal, sys

def press(event, arguments):
    if event == "import" and arguments[0] == "daonra.sources.collect" and "sources.py" in sys.argv[0]:
        os.killpg(os.getpgrp(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell ignores it in the background
sys.addaudithook(press)
"""


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("--corse 2", "unrecognized arguments: --corse. `daonra --help`"),
        ("--config scale 0.02", "write scale=VALUE"),
        ("--configfile mine.yaml", "--configfile mine.yaml: no such file"),
        ("--config a=" + "[" * 500, "nested more than 30 deep"),
        ("--config " + "a." * 2000 + "a=1", "nested more than 30 deep"),
    ],
    ids=["option", "space", "file", "brackets", "dots"],
)
def test_a_slip_is_one_line(typed, said, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["daonra", *typed.split()])
    with pytest.raises(SystemExit) as stop:
        cli.main()
    assert re.fullmatch(f"Error: .*{re.escape(said)}.*", stop.value.code) and capsys.readouterr() == ("", "")


def test_targets_lists_what_the_rules_make_even_with_no_home_and_p_gives_the_detail(tmp_path):
    homeless = ENVIRONMENT | {"HOME": os.devnull, "XDG_CACHE_HOME": ""}
    arguments = ["--config", "scenarios.mine.extends=M2", "targets", "-p"]
    done = subprocess.run([*COMMAND, *arguments], cwd=tmp_path, env=homeless, capture_output=True, text=True)
    assert not done.returncode and "localrule targets:" in done.stderr
    for words in ("  refresh ", "results/{scenario}/places.csv", "results/report.html", " pyramids", " mine"):
        assert words in done.stdout
    assert not re.search("harmonised|made_from|unknown", done.stdout)


def test_a_terminal_has_a_bar_and_ctrl_c_is_one_line(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(CTRL_C)
    environment = ENVIRONMENT | {"PYTHONPATH": os.pathsep.join([str(tmp_path), ENVIRONMENT["PYTHONPATH"]])}
    screen, line = pty.openpty()
    termios.tcsetwinsize(line, (24, 100))
    command, shown = [*COMMAND, "results/M1/cohort.csv", "--config", "source=bundled"], b""
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stderr=line, start_new_session=True
    ) as call:
        os.close(line)
        with suppress(OSError):  # how Linux says that the other end is closed
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    left = [text.rpartition("\r")[2].strip() for text in shown.decode().split("\r\n")]
    assert call.returncode and re.search(r"\r +0% \|.*\| 00:0", shown.decode())
    assert [text for text in left if text not in ("", "Reading the sources")] == [
        "Stopped. The same command carries on from here."
    ]
