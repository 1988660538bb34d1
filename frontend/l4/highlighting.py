"""How an editor colours an L4 contract."""

from indenture.frontend.interface.highlighting import Highlighting

_KEYWORDS = """
    A ABOVE AKA ALL AN AND AS ASSUME AT BE BECAUSE BEFORE BELOW BRANCH BREACH BY CONCAT CONSIDER DECIDE DECLARE DIVIDED
    DO DOES ELSE EQUALS EXACTLY FALSE FOLLOWED FOR FROM FULFILLED FUNCTION GIVEN GIVES GIVETH GREATER HAS HENCE IF
    IMPLIES IMPORT IN IS LEAST LESS LEST LET LIST MAY MEAN MEANS MINUS MODULO MOST MUST NOT OF ONE OR OTHERWISE PARTY
    PLUS PROVIDED RAND ROR SHANT STARTING THAN THE THEN TIMES TO TRUE TYPE TYPICALLY UNLESS WHEN WHERE WITH WITHIN YIELD
"""

HIGHLIGHTING = Highlighting(
    keywords=tuple(_KEYWORDS.split()),
    line_comments=("--", "//"),
    block_comments=(("{-", "-}"), ("/*", "*/")),
    escape="\\",
    patterns=(
        (r"`[^`]*`?", "label"),  # A name of several words.
        (r"[#@]\w+|§+", "directive"),
    ),
    menu_order=30,
)
