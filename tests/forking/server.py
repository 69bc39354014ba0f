"""Loads the libraries once, which takes seconds, and forks a process for each client."""

import atexit
import gc
import json
import os
import runpy
import select
import signal
import socket
import sys
import threading
from contextlib import suppress
from importlib import import_module

PRELOADED = (
    "gensim.models",
    "mapping_pipeline.cli.app",
    "mapping_pipeline.export",
    "mapping_pipeline.pipeline",
    "networkx",
    "scipy.stats",
)
exit_codes = []


def preload():
    """Nothing is computed here, as a pool of threads would not survive the fork."""
    from numba.core.registry import cpu_target

    from topic_extraction import lexicon, splitter, vectors

    for module in PRELOADED:
        import_module(module)
    cpu_target.target_context.refresh()
    lexicon._entries()
    splitter._blank("en")
    vectors._model()


def fork_for_a_client(listener):
    """Returns only in a fork. The server exits when its standard input is closed."""
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        client, _ = listener.accept()
        if os.fork() == 0:
            listener.close()
            return client
        client.close()
    with suppress(ChildProcessError):
        while True:
            os.wait()
    os._exit(0)


def supervise(child, client):
    """Send the client the child's exit code, or end the child if the client goes first."""

    def end_with_the_client():
        with suppress(OSError):
            client.recv(1)
            os.kill(child, signal.SIGKILL)

    threading.Thread(target=end_with_the_client).start()
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    with suppress(OSError):
        client.sendall(b"%d" % (code if code >= 0 else 128 - code))
    os._exit(0)


def serve(client):
    _, (*streams, folder), _, _ = socket.recv_fds(client, 1, 4)
    with client.makefile("rb") as request:
        command, environment = json.loads(request.readline())
    if child := os.fork():
        supervise(child, client)
    client.close()
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    os.fchdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = command
    try:
        runpy.run_module(command[0], run_name="__main__", alter_sys=True)
    except SystemExit as leaving:
        if not isinstance(leaving.code, int | None):
            raise
        exit_codes.append(leaving.code or 0)
    else:
        exit_codes.append(0)


def exit_without_unloading():
    """The last exit handler. Unloading the libraries takes longer than most commands."""
    if exit_codes:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(exit_codes[0])


if __name__ == "__main__":
    atexit.register(exit_without_unloading)
    gc.disable()
    preload()
    gc.freeze()
    gc.enable()
    serve(fork_for_a_client(socket.socket(fileno=int(sys.argv[1]))))
