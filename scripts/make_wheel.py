"""Builds a wheel that has the studio's page in it, so that the studio needs no npm. usage: make_wheel.py FOLDER"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from indenture.studio.bundle import built_page

ROOT = Path(__file__).resolve().parents[1]


def copy_sources(copy: Path) -> None:
    """Copy what a build reads. `setup.py` chooses among these files."""
    skipped = shutil.ignore_patterns("__pycache__", "node_modules")
    for marker in ROOT.glob("*/__init__.py"):
        shutil.copytree(marker.parent, copy / marker.parent.name, ignore=skipped, symlinks=True)
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(ROOT / name, copy)


def main(out: Path) -> None:
    """Build from a copy. A built page in the checkout would hide later changes to the page's sources."""
    with tempfile.TemporaryDirectory() as scratch:
        copy_sources(Path(scratch))
        shutil.copytree(built_page(), Path(scratch, "indenture", "studio", "page", "built"))
        command = [sys.executable, "-P", "-m", "build", "--wheel", "--no-isolation", "--outdir", str(out)]
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    print(done.stdout.splitlines()[-1])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
