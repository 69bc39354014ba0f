"""A limit on the size of files stands in for a full disk."""

import errno
import resource
import subprocess
import sys
from contextlib import contextmanager
from typing import get_args
from unittest.mock import patch

import numpy as np
import pytest

from mapping_pipeline import cluster_run, export_run, map_corpus, write_report
from mapping_pipeline.export import ExportFormat
from raks.files import atomic_write
from tests.mapping_pipeline.run.support import EXAMPLES, build_example_graph

CLEAR_LINE = r"^cannot write \S+ \([\w ]+\); free some space, then try again$"


@contextmanager
def little_room():
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        # Python would keep the cut-off bytecode of whatever is first imported meanwhile.
        with patch.object(sys, "dont_write_bytecode", True):
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("full")
    run = map_corpus(EXAMPLES, folder / "run", graph=build_example_graph(folder))
    cluster_run(run, clusters=3)
    return run


@pytest.mark.parametrize("format", ["report", *get_args(ExportFormat)])
def test_every_output_says_so_and_leaves_nothing(run, format, tmp_path):
    with pytest.raises(OSError, match=CLEAR_LINE) as caught, little_room():
        if format == "report":
            write_report(run, tmp_path / "out")
        else:
            export_run(run, format, tmp_path / "out")
    assert caught.value.errno == errno.EFBIG and str(tmp_path) in str(caught.value)
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_an_array_too(tmp_path):
    with (
        pytest.raises(OSError, match=CLEAR_LINE),
        little_room(),
        atomic_write(tmp_path / "out", "wb") as stream,
    ):
        np.save(stream, np.zeros(100_000))


def test_a_full_stdout(tmp_path):
    command = [sys.executable, "-B", "-m", "mapping_pipeline.cli", "--version"]
    with (tmp_path / "out").open("w") as out:
        done = subprocess.run(
            command,
            stdout=out,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1, 1)),
        )
    assert (done.returncode, done.stderr) == (
        1,
        "error: cannot write the output (File too large); free some space, then try again\n",
    )
