import csv
import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from raks.errors import RaksError
from raks.files import atomic_write, locked, write_csv


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(tmp_path / "out") as stream:
        stream.write("new")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out", "old")]


def test_the_next_write_clears_what_a_killed_one_left_and_nothing_else(tmp_path):
    program = (
        "import os, sys; from raks.files import atomic_write\n"
        "with atomic_write(sys.argv[1]): os.kill(os.getpid(), 9)"
    )
    killed = subprocess.run([sys.executable, "-c", program, tmp_path / "other[1].csv"])
    assert killed.returncode == -signal.SIGKILL and any(tmp_path.glob(".other*.tmp"))
    for name in (
        ".out.0123abcd.tmp",
        ".notes.0123abcd.tmp",
        ".out.mine.tmp",
        ".a.01234567.raks-lock",
    ):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (0, 0))
    write_csv(tmp_path / "out", ["id"], [])
    assert {file.name for file in tmp_path.iterdir()} == {
        "out",
        ".notes.0123abcd.tmp",
        ".out.mine.tmp",
    }


def test_writers_of_one_file_do_not_harm_each_other(tmp_path):
    with atomic_write(tmp_path / "out") as slow, ThreadPoolExecutor(4) as threads:
        slow.write("last")
        list(threads.map(lambda number: write_csv(tmp_path / "out", [number], []), range(100)))
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out", "last")]


def test_a_file_system_without_locks_is_still_written(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("filelock.FileLock.acquire", refuse)
    with atomic_write(tmp_path / "out") as slow:
        slow.write("last")
        write_csv(tmp_path / "out", ["first"], [])
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out", "last")]


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_lock_that_is_a_link_leaves_its_target(link, tmp_path):
    (tmp_path / "thesis").write_text("mine")
    link(tmp_path / "thesis", tmp_path / "lock")
    with locked(tmp_path / "lock", tmp_path, ""):
        assert (tmp_path / "thesis").read_text() == "mine"


def test_places_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    for path in (tmp_path, tmp_path / "file" / "under"):
        with pytest.raises(RaksError, match="cannot write"), atomic_write(path):
            pass


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    formulas = ["=CMD()", "+A1", "-1+A1", "@SUM(1)", " =1", "\t1"]
    others = ["-1.5", "a=b", "one\r=two", 'say "x", y']
    write_csv(tmp_path / "new" / "out.csv", ["cell"], ([cell] for cell in formulas + others))
    with (tmp_path / "new" / "out.csv").open(newline="") as stream:
        cells = [cell for (cell,) in csv.reader(stream)]
    assert cells == ["cell", *(f"'{formula}" for formula in formulas), *others]
