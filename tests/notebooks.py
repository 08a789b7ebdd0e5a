"""Runs the notebooks and stores their output: `python -m tests.notebooks`."""

import os
import sysconfig
import tempfile
from pathlib import Path

import nbclient
import nbformat

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))


def executed(path):
    """The notebook as it is after a run in an empty folder, with this Python's `symctrl` command."""
    notebook = nbformat.read(path, as_version=4)
    environment = os.environ | {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    with tempfile.TemporaryDirectory() as folder:
        client = nbclient.NotebookClient(notebook, coalesce_streams=True, record_timing=False)
        return client.execute(cwd=folder, env=environment)


if __name__ == "__main__":
    for path in NOTEBOOKS:
        nbformat.write(executed(path), path)
