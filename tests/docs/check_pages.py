"""Run the manual's code, each page in a folder of its own.

It uses the named graphs in the user's cache, so only `make docs` collects it.
"""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from raks.graph.cache import CACHE_VARIABLE, cache_folder
from tests.docs.blocks import PAGES, ROOT, blocks_of, needs_a_marker
from tests.docs.supplies import make_supplies, supply
from tests.forking import fork_server

USERS_CACHE = str(cache_folder())


@pytest.fixture(scope="module", autouse=True)
def environment(private_cache):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(CACHE_VARIABLE, USERS_CACHE)
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        patch.setenv("PYTHONPATH", str(ROOT))
        patch.setenv("HF_HUB_OFFLINE", "1")
        yield patch


@pytest.fixture(scope="module")
def forked(environment, tmp_path_factory):
    """A fork server in the pages' environment, which also runs their `raks`."""
    raks = tmp_path_factory.mktemp("bin") / "raks"
    environment.setenv("PATH", str(raks.parent), prepend=os.pathsep)
    with fork_server() as python:
        raks.write_text(f'#!/bin/sh\nexec {shlex.join(python)} mapping_pipeline.cli "$@"\n')
        raks.chmod(0o755)
        yield python


@pytest.fixture(scope="module")
def supplies(environment, tmp_path_factory):
    folder = tmp_path_factory.mktemp("supplies")
    make_supplies(folder)
    return folder


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_page_runs(page, supplies, forked, tmp_path):
    blocks = [block for block in blocks_of(page) if not block.excuse]
    assert [block.place for block in blocks if needs_a_marker(block)] == []
    supply(supplies, "\n".join(block.code for block in blocks), tmp_path)
    done = subprocess.run(
        [*forked, "tests.docs.blocks", page],
        cwd=tmp_path,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert done.returncode == 0, "--- " + done.stdout.rpartition("\n--- ")[2]
