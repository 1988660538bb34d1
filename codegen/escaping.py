"""A user's text in Solidity strings and comments."""

from textwrap import dedent

from indenture.support.source import Source, Span
from indenture.support.text import visible


def string_literal(text: str) -> str:
    """Printable ASCII as it is; every other byte of the UTF-8, and quotes and backslashes, as `\\xNN`."""
    escaped = (chr(byte) if 0x20 <= byte < 0x7F and byte not in b'"\\' else f"\\x{byte:02x}" for byte in text.encode())
    return f'"{"".join(escaped)}"'


def quotation(source: Source, span: Span) -> list[str]:
    """Part of the text as `//` lines, which only a line break could end. NatSpec would read `@State` as a tag."""
    before = source.lines[span.line - 1][: span.column - 1]
    margin = before if before.isspace() else ""
    lines = dedent((margin + source.excerpt(span)).expandtabs(4)).split("\n")
    return [f"// | {visible(line)}".rstrip() for line in lines]
