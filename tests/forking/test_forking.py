"""A fork must pass on every failure, or the tests that use it could not fail."""

import os
import subprocess

import psutil
import pytest

from tests.mapping_pipeline.run.support import is_gone, wait_until


@pytest.fixture
def script(forked, tmp_path):
    """The command that runs some code. cProfile serves as a module that runs a file."""

    def command(code):
        (tmp_path / "script.py").write_text(f"import os, sys\n{code}")
        return [*forked, "cProfile", "-o", os.devnull, tmp_path / "script.py"]

    return command


def test_a_fork_has_the_callers_streams_folder_and_environment(script, tmp_path):
    command = script("print(input(), os.getcwd()); print(os.environ['WORD'], file=sys.stderr)")
    done = subprocess.run(
        command, input="in", cwd=tmp_path, env={"WORD": "set"}, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, f"in {tmp_path}\n", "set\n")


@pytest.mark.parametrize(
    ("code", "expected"),
    [("os._exit(3)", {3}), ("1 / 0", {1}), ("os.kill(os.getpid(), 9)", {-9, 128 + 9})],
)
def test_a_failure_reaches_the_caller(script, code, expected):
    assert subprocess.run(script(code)).returncode in expected


def test_an_exit_code_reaches_the_caller(forked):
    assert subprocess.run([*forked, "json.tool", "--no-such-flag"]).returncode == 2


def test_a_fork_ends_with_its_caller(script):
    command = script("import time; print(os.getpid(), flush=True); time.sleep(600)")
    with subprocess.Popen(command, stdout=subprocess.PIPE) as caller:
        fork = psutil.Process(int(caller.stdout.readline()))
        caller.kill()
    wait_until(lambda: is_gone(fork))
