"""Which release this is."""

from functools import cache
from pathlib import Path

_GENERATING = ("ir", "frontend", "codegen", "chain")


def version() -> str:
    from importlib import metadata

    return metadata.version("indenture")


@cache
def generator_digest(folders: tuple[str, ...] = _GENERATING) -> str:
    """A hash of Indenture's own code; by default, of that which turns a text and a deal into bytes."""
    from hashlib import sha256

    root, digest = Path(__file__).parent.parent, sha256()
    for path in sorted(path for folder in folders for path in (root / folder).rglob("*.*")):
        if path.suffix in (".py", ".lark", ".j2", ".css"):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
