"""The notebook and the manual's examples run."""

import os
import re
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import natal_rs
from support import EXAMPLES, REPOSITORY, call

MANUAL = (REPOSITORY / "docs/python.md").read_text()


def test_the_notebook_runs(tmp_path, monkeypatch):
    # The kernel is this environment's, whatever others the user has.
    monkeypatch.setenv("JUPYTER_PATH", str(Path(sys.prefix, "share/jupyter")))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in data for data in shown) == 3
    assert sum(data.get("text/html", "").startswith("<iframe") for data in shown) == 1


def test_the_manuals_examples_run():
    Path("examples").symlink_to(EXAMPLES)
    blocks = re.findall(r"^```python\n(.*?)^```", MANUAL, re.MULTILINE | re.DOTALL)
    assert len(blocks) >= 5
    # As in a notebook, there is no file for Dask's workers to import again.
    call(
        sys.executable,
        "-W",
        "error::UserWarning:__main__",
        "-c",
        "\n".join(blocks),
        env=os.environ | {"MPLBACKEND": "agg"},
    )


def test_the_manual_names_all_that_is_public():
    classes = [value for value in map(vars(natal_rs).get, natal_rs.__all__) if isinstance(value, type)]
    members = {name for kind in classes if not issubclass(kind, Exception) for name in dir(kind) if name[0] != "_"}
    quoted = " ".join(re.findall(r"`([^`\n]+)`", MANUAL))
    assert (members | set(natal_rs.__all__)) - set(re.findall(r"\w+", quoted)) == set()
