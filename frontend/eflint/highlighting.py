"""How an editor colours an eFLINT specification."""

from indenture.frontend.interface.highlighting import Highlighting

_WORDS = """
    Fact Var Function Bool Act Physical Event Duty Predicate Invariant Placeholder For Extend Open Closed With Actor
    Recipient Holder Claimant When Where String Atom Int Time Creates Terminates Obfuscates Domain Foreach Exists Forall
    Count Sum Max Min Not Holds Present Enabled Violated True False
"""
_PHRASES = (
    "Holds when",
    "Present when",
    "Violated when",
    "Identified by",
    "Conditioned by",
    "Enforced by",
    "Created by",
    "Terminated by",
    "Derived from",
    "Derived externally",
    "Related to",
    "Syncs with",
    "Current Time",
)

HIGHLIGHTING = Highlighting(
    keywords=(*_WORDS.split(), *_PHRASES),
    line_comments=("//",),
    block_comments=(("/*", "*/"),),
    escape="\\",
    patterns=(
        (r"#\w+", "directive"),
        (r"\[[^\]]*\]|\p{Ll}[\p{L}\p{N}_-]*", "plain"),  # A name in brackets, or with hyphens.
    ),
    menu_order=40,
)
