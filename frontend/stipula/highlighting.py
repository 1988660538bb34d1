"""How an editor colours a Stipula contract."""

from indenture.frontend.interface.highlighting import Highlighting

_KEYWORDS = "stipula agreement asset assets field fields init if else now true false"

HIGHLIGHTING = Highlighting(
    keywords=tuple(_KEYWORDS.split()),
    line_comments=("//",),
    block_comments=(("/*", "*/"),),
    quotes=(('"', '"'), ("'", "'"), ("“", "”")),
    patterns=(
        (r"@[\p{L}\p{N}_]+", "label"),  # A state.
        (r"-o(?!\p{L})|->|==>|=>|>>|[⊸→⇒≫]", "keyword"),
    ),
    menu_order=10,
)
