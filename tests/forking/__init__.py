"""Running a module in a process of its own, without paying for the imports each time."""

import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).parent
FRESH = (sys.executable, "-m")


@contextmanager
def fork_server():
    """Gives a command to use in place of `python -m`. Only on Linux is a fork safe."""
    if sys.platform != "linux":
        yield FRESH
        return
    with TemporaryDirectory() as folder:  # pytest's paths may be too long for a socket
        address = f"{folder}/socket"
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address)
            listener.listen()
            server = subprocess.Popen(
                [*FRESH, "tests.forking.server", str(listener.fileno())],
                cwd=HERE.parents[1],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                pass_fds=[listener.fileno()],
            )
        with server:
            yield (sys.executable, "-I", "-S", str(HERE / "client.py"), address)
