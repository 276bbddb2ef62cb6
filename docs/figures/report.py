"""Photographs the top of a report, for the README.

Run `python docs/figures/report.py DIR/report.html docs/figures/report.png`. It needs `chromium` on the PATH.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-first-run",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--width", type=int, default=1200, help="in pixels")
    parser.add_argument("--height", type=int, default=1400, help="in pixels")
    arguments = parser.parse_args()
    browser = shutil.which("chromium") or sys.exit("chromium is not on the PATH; install it")
    if not arguments.report.is_file():
        sys.exit(f"{arguments.report} is not a file; name the report.html of a run")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory() as profile:
        shot = Path(profile) / "shot.png"
        command = [browser, "--headless", "--disable-gpu", "--hide-scrollbars", *OFFLINE, *as_root]
        command += [f"--user-data-dir={profile}", f"--window-size={arguments.width},{arguments.height}"]
        command += ["--virtual-time-budget=2000", f"--screenshot={shot}", arguments.report.resolve().as_uri()]
        finished = subprocess.run(command, capture_output=True, text=True, check=False)
        if not shot.exists():
            sys.exit(f"chromium took no picture:\n{finished.stderr}")
        shutil.copyfile(shot, arguments.picture)


if __name__ == "__main__":
    main()
