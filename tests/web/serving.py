"""A real `symctrl serve` on a free port of the loopback, for the tests and the benchmark."""

import http.client
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
# A dense matrix of symbols, whose determinant has 12! terms.
RUNAWAY = {"task": "charpoly", "given": {"A": [[f"a_{i}x{j}" for j in range(12)] for i in range(12)]}}


@dataclass
class Server:
    port: int
    folder: Path
    process: subprocess.Popen

    @property
    def address(self):
        return f"http://127.0.0.1:{self.port}/"

    def send(self, path, body=None, headers=None, seconds=120):
        """The status, and the answer: parsed if it is JSON. A dict is sent as JSON."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=seconds)
        try:
            content = json.dumps(body) if isinstance(body, dict) else body
            connection.request("GET" if body is None else "POST", path, content, headers or {})
            response = connection.getresponse()
            answer = response.read()
        finally:
            connection.close()
        return response.status, json.loads(answer) if "json" in response.getheader("Content-Type", "") else answer


@contextmanager
def serving(*options):
    """SYMCTRL_COMMAND names an installed command to run in place of this checkout."""
    installed = os.environ.get("SYMCTRL_COMMAND")
    command = [installed] if installed else [sys.executable, "-m", "symctrl"]
    environment = os.environ | {"PYTHONPATH": "" if installed else str(ROOT)}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(
            [*command, "serve", "--no-browser", "--port", "0", *options],
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
        )
        try:
            if found := re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline()):
                yield Server(int(found[1]), Path(folder), process)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.communicate(timeout=30)
            finally:
                process.kill()
        errors.seek(0)
        assert (errors.read(), process.returncode, bool(found)) == ("", 0, True)
