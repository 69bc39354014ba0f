import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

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
def raks_command():
    """Run the real command in a new process, and check its exit code."""

    def run(*arguments, code=0, env=None, **options):
        done = subprocess.run(
            [sys.executable, "-m", "mapping_pipeline.cli", *map(str, arguments)],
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
