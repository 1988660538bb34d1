"""The parts of L4 that Indenture knows of and does not run. Each is refused by name."""

import re

from indenture.support.source import Span

from .mistakes import Mistake

_CONSTRUCTS = {
    "the ledger": "RECORD COMMIT ATTEST RECALL",
    "requests to the outside world": "FETCH POST ENV",
    "temporal contexts": "TIMEZONE TODAY NOW CURRENTTIME",
}
_WORDS = {word: construct for construct, words in _CONSTRUCTS.items() for word in words.split()}
_TEMPORAL = re.compile(
    r"RULES EFFECTIVE DATE|EVAL (?:UNDER|AS OF) .*|(?:EVER|ALWAYS) BETWEEN|WHEN (?:LAST|NEXT)|VALUE AT"
)

# Built into other implementations.
_BUILT_INS = frozenset(
    """
    ACOS ASIN ATAN CHARAT CONTAINS COS DATETIME DATEVALUE ENDSWITH INDEXOF JSONDECODE JSONENCODE LN LOG10 REPLACE SIN
    SPLIT SQRT STARTSWITH STRINGLENGTH SUBSTRING TAN TIME TIMEVALUE TODATE TOLOWER TONUMBER TOSTRING TOUPPER TRIM TRUNC
    """.split()
)
LIBRARIES = frozenset("coercions datetime excel-date holdings jurisdiction legal-persons math time timezone".split())


def foreign_word(name: str, span: Span) -> Mistake | None:
    construct = "temporal contexts" if _TEMPORAL.fullmatch(name) else _WORDS.get(name)
    return (
        Mistake("unsupported-construct", f"Indenture does not run {construct}: `{name}`", span) if construct else None
    )


def foreign_name(name: str, span: Span) -> Mistake | None:
    """For a name that nothing defines."""
    if name in _BUILT_INS:
        return Mistake("unsupported-name", f"Indenture does not have the built-in `{name}`", span)
    return foreign_word(name, span)


def operator_overload(name: str, span: Span) -> Mistake | None:
    if re.fullmatch(r"__[A-Z]+__", name):
        return Mistake("unsupported-construct", f"Indenture does not run operator overloads: `{name}`", span)
    return None
