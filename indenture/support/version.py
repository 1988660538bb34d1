"""Which build of Indenture this is."""

from functools import cache
from importlib import import_module
from pathlib import Path

from indenture import __version__

# The folders whose code turns a text and a deal into bytes.
_GENERATING = ("ir", "frontend", "codegen", "driver", "evm")


def version() -> str:
    return __version__


@cache
def generator_digest(folders: tuple[str, ...] = _GENERATING) -> str:
    """Hash Indenture's own code in these folders, to tell apart two builds that share a version."""
    from hashlib import sha256

    digest = sha256()
    for folder in folders:
        root = Path(import_module(f"indenture.{folder}").__path__[0])
        for path in sorted(root.rglob("*.*")):
            if path.suffix in (".py", ".lark", ".j2", ".css"):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
