"""`python -m indenture` is the `indenture` command."""

import sys

from indenture.cli import run

sys.exit(run())
