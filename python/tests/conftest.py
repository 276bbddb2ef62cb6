import json

import matplotlib
import pytest

from support import REPOSITORY, call

matplotlib.use("agg")


@pytest.fixture(scope="session")
def programs():
    """Programs that cargo built, with no Python in them. After `cargo test` they are there already."""
    words = ["build", "--workspace", "--bin", "natal", "--example", "first_hook", "--message-format=json"]
    messages = map(json.loads, call("cargo", *words, cwd=REPOSITORY).stdout.splitlines())
    return {message["target"]["name"]: message["executable"] for message in messages if message.get("executable")}


@pytest.fixture(scope="session")
def natal(programs):
    return programs["natal"]


@pytest.fixture(autouse=True)
def _outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
