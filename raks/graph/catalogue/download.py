"""Downloading one wheel through pip, which knows the user's index, proxy and certificates."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

from raks.graph.catalogue.uv_settings import uv_indexes

# What pip logs, and what to tell the user. Its own error is "No matching distribution" for all.
_CAUSES = {
    r"\b(40[13]) Client Error": "the package index refused access (HTTP {}), so check the login "
    "in your pip or uv settings",
    r"\b(407) (?:Client Error|Proxy)": "the proxy refused access (HTTP {}), so check its login",
    r"\b(5\d\d) (?:Server Error|error responses)": "the package index failed (HTTP {})",
    r"CERTIFICATE_VERIFY_FAILED": "the package index's certificate is not trusted, so set PIP_CERT",
    r"Read timed out": "the package index did not answer in time, so raise PIP_TIMEOUT",
    r"Retrying \(|connection error": "the package index cannot be reached",
}


class DownloadError(Exception):
    """The wheel could not be downloaded. The message is the cause."""


class WheelGoneError(DownloadError):
    """The index answered, but without the wheel, so asking it again will not help."""


def download_wheel(requirement: str, folder: Path) -> Path:
    """Save a wheel in an empty folder. Source archives are refused, since pip would run them."""
    log = folder / "pip.log"
    command = [*_pip(), "download", "--no-deps", "--only-binary=:all:", "--ignore-requires-python"]
    command += ["--no-input", "--disable-pip-version-check", "--progress-bar=off"]
    command += ["--log", str(log), "--dest", str(folder), requirement]
    for environment in _environments():
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            env=environment,
        )
        if done.returncode == 0 and (wheel := next(folder.glob("*.whl"), None)):
            return wheel
    logged = log.read_text("utf-8", "replace") if log.exists() else ""
    raise _failure(requirement, logged, done.stderr)


def _environments() -> list[dict[str, str]]:
    """An environment for pip for each index to try, in order."""
    own = {"PIP_RETRIES": "1", **os.environ}  # pip's five retries take minutes with no network
    own |= {"PIP_REQUIRE_VIRTUALENV": "0", "PIP_REQUIRE_HASHES": "0"}
    if "UV_HTTP_TIMEOUT" in own and not {"PIP_TIMEOUT", "PIP_DEFAULT_TIMEOUT"} & own.keys():
        own["PIP_TIMEOUT"] = own["UV_HTTP_TIMEOUT"]
    extra, default = uv_indexes()
    # None stands for the index in pip's own settings.
    indexes = [*([None] if "PIP_INDEX_URL" in own else []), *extra, default]
    return [own | {"PIP_INDEX_URL": index} if index else own for index in dict.fromkeys(indexes)]


def _failure(requirement: str, log: str, stderr: str) -> DownloadError:
    for pattern, cause in _CAUSES.items():
        if found := re.search(pattern, log + stderr):
            return DownloadError(cause.format(*found.groups()))
    if "No matching distribution" in stderr:
        return WheelGoneError(f"the package index does not have {requirement}")
    errors = [line for line in stderr.splitlines() if line.lower().startswith("error: ")]
    last_line = (errors or stderr.strip().splitlines() or ["nothing"])[-1]
    return DownloadError(f"pip says {last_line.removeprefix('ERROR: ')[:200]!r}")


def _pip() -> list[str]:
    """This environment's pip, the copy that Python ships for `ensurepip`, or any other."""
    if find_spec("pip"):
        return [sys.executable, "-P", "-m", "pip"]
    bundled = Path(sysconfig.get_path("stdlib"), "ensurepip", "_bundled")
    for folder in (bundled, Path(sysconfig.get_config_var("WHEEL_PKG_DIR") or bundled)):
        for wheel in sorted(folder.glob("pip-*.whl"), reverse=True):
            return [sys.executable, "-P", str(wheel / "pip")]
    if program := shutil.which("pip3") or shutil.which("pip"):
        return [program]
    raise DownloadError("pip is not installed")
