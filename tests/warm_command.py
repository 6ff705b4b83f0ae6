"""Runs the command in a fork of a process that has imported it, which saves most of a test's time.

As a program it reads one call a line, as JSON, and answers each with the exit status.
"""

import json
import os
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

MOST_INPUT = 4096  # any pipe takes this much before it is read


class WarmCommand:
    def __init__(self, env):
        self.env = env
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._server = subprocess.Popen([sys.executable, __file__], env=env, **pipes)

    def run(self, arguments, stdin, cwd):
        with tempfile.TemporaryDirectory() as folder:
            call = [arguments, stdin.hex(), str(cwd), folder]
            self._server.stdin.write(json.dumps(call).encode() + b"\n")
            self._server.stdin.flush()
            status = int(self._server.stdout.readline())
            out, err = (Path(folder, name).read_bytes() for name in "12")
        return subprocess.CompletedProcess(arguments, status, out, err)

    def close(self):
        self._server.communicate()


def _serve():
    from rusmarc import cli

    for name in cli.COMMANDS:
        import_module(f"rusmarc.cli.{name}")
    while line := os.read(0, 2**20):
        while not line.endswith(b"\n"):
            line += os.read(0, 2**20)
        if not (child := os.fork()):
            cli.main(_enter(*json.loads(line)))
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        os.write(1, b"%d\n" % status)


def _enter(arguments, stdin, cwd, folder):
    reading, writing = os.pipe()
    os.write(writing, bytes.fromhex(stdin))
    os.close(writing)
    os.dup2(reading, 0)
    for number in (1, 2):
        os.dup2(os.open(Path(folder, str(number)), os.O_WRONLY | os.O_CREAT), number)
    os.chdir(cwd)
    sys.argv[1:] = arguments


if __name__ == "__main__":
    _serve()
