"""How an editor colours a deed."""

from indenture.frontend.interface.highlighting import Highlighting

_KEYWORDS = """
    to for life then but if unless until while so long as and or heirs body of the remainder provided that on condition
    otherwise convey conveys devise devises lease leases grant grants owns may re-enter re-enters dies pass passes
    year years month months day days
"""

HIGHLIGHTING = Highlighting(
    keywords=tuple(_KEYWORDS.split()),
    ignores_case=True,
    line_comments=("//",),
    quotes=(),
    menu_order=20,
)
