"""Installs into a new environment outside the checkout, and runs a scenario there."""

import os
import sys

import pytest

from support import POND, REPOSITORY, call, files

# The clone shares the compiled dependencies. Other settings for natal's own crates keep them apart from the checkout's.
QUICK = {
    "CARGO_TARGET_DIR": os.environ.get("CARGO_TARGET_DIR", str(REPOSITORY / "target")),
    "MATURIN_PEP517_ARGS": "--profile dev --config profile.dev.package.natal-core.opt-level=0"
    " --config profile.dev.package.natal-runtime.opt-level=0",
}


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_it_installs_and_runs(origin, tmp_path):
    if origin == "wheel":
        requirement = os.environ.get("NATAL_WHEEL") or pytest.skip("./test.sh builds the wheel")
    elif (REPOSITORY / ".git").exists():
        requirement = f"git+{REPOSITORY.as_uri()}#subdirectory=python"
    else:
        pytest.skip("this is no clone")
    call(sys.executable, "-m", "venv", "new")
    tools = tmp_path / "new/bin"
    # The dependencies are those that every other test uses, and a run needs none of them.
    call(tools / "pip", "install", "--no-deps", "--no-cache-dir", requirement, env=os.environ | QUICK)
    call(tools / "python", "-I", "-c", f"import natal_rs; natal_rs.run({str(POND)!r}, seed=1, out='python')")
    call(tools / "natal", "run", POND, "--seed=1", "--out=command")
    assert files("python") == files("command")
    [package] = tmp_path.glob("new/lib/*/site-packages/natal_rs")
    assert {"py.typed", "_native.pyi", "_native.abi3.so"} <= set(os.listdir(package))
