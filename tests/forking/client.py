"""`client.py SOCKET MODULE ARGUMENT...` stands in for `python -m MODULE ARGUMENT...`.

It hands its streams, folder and environment to the fork server, and exits as the fork did.
"""

import json
import os
import socket
import sys

if __name__ == "__main__":
    address, *command = sys.argv[1:]
    with socket.socket(socket.AF_UNIX) as server:
        server.connect(address)
        socket.send_fds(server, [b"\0"], [0, 1, 2, os.open(".", os.O_RDONLY)])
        server.sendall(json.dumps([command, dict(os.environ)]).encode() + b"\n")
        sys.exit(int(server.recv(8)))
