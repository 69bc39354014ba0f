import os
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

from raks.cycles import collect_seldom
from tests.forking import FRESH, fork_server

collect_seldom()  # as the command does: each full collection goes through every library's objects
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_dir():
    """The public corpora and graphs, which are not part of the project."""
    folder = os.environ.get("RAKS_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("RAKS_TEST_DATA does not name a folder of public test data")
    return Path(folder)


@pytest.fixture(scope="session")
def forked():
    """A quick stand-in for `python -m`."""
    with fork_server() as command:
        yield command


@pytest.fixture(scope="session")
def raks_command(request):
    """Run the real command in a process of its own, and check its exit code.

    The process is a fork with the libraries loaded. `fresh` asks for a new interpreter, as one test
    of each command does. `env` and `preexec_fn` imply it, since they act as the process starts.
    """

    def run(*arguments, code=0, env=None, fresh=False, **options):
        fresh = fresh or env or "preexec_fn" in options
        python = FRESH if fresh else request.getfixturevalue("forked")
        done = subprocess.run(
            [*python, "mapping_pipeline.cli", *map(str, arguments)],
            capture_output=True,
            encoding="utf-8",
            env={**os.environ, **(env or {})},
            **options,
        )
        assert done.returncode == code, done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run


@pytest.fixture
def tiny_encoder(tmp_path, monkeypatch):
    """Turn the built-in encoder on, with a tiny model of the example corpus. Gives its folder."""
    from tests.mapping_pipeline.run.support import EXAMPLES
    from tests.tiny_encoder import install

    return install(tmp_path / "encoder", [EXAMPLES.read_text(encoding="utf-8")], monkeypatch)
