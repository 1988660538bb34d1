"""Builds a wheel that has the studio's page in it, so that the studio needs no npm. usage: make_wheel.py FOLDER"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from indenture.studio.bundle import built_page

ROOT = Path(__file__).resolve().parents[1]


def main(out: str) -> None:
    """From a copy, so that the checkout never has a built page, and no stale build folder can supply a file."""
    with tempfile.TemporaryDirectory() as scratch:
        for folder in (path.parent for path in ROOT.glob("*/__init__.py")):
            ignored = shutil.ignore_patterns("__pycache__", "node_modules")
            shutil.copytree(folder, Path(scratch, folder.name), ignore=ignored, symlinks=True)
        for name in ("pyproject.toml", "setup.py", "README.md"):
            shutil.copy(ROOT / name, scratch)
        shutil.copytree(built_page(), Path(scratch, "indenture", "studio", "page", "built"))
        command = [
            sys.executable,
            "-P",
            "-m",
            "build",
            "--wheel",
            "--no-isolation",
            "--outdir",
            str(Path(out).resolve()),
        ]
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    print(done.stdout.splitlines()[-1])


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
