"""How an editor colours an L4 contract."""

from indenture.frontend.interface.highlighting import Highlighting

HIGHLIGHTING = Highlighting()
