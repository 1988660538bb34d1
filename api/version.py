"""Which release this is."""

from functools import cache
from pathlib import Path

_GENERATING = ("ir", "frontend", "codegen", "chain")


def version() -> str:
    from importlib import metadata

    return metadata.version("indenture")


@cache
def generator_digest() -> str:
    """A hash of the code that turns a text and a deal into bytes."""
    from hashlib import sha256

    root, digest = Path(__file__).parent.parent, sha256()
    for path in sorted(path for folder in _GENERATING for path in (root / folder).rglob("*.*")):
        if path.suffix in (".py", ".lark", ".j2"):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
