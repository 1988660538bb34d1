"""How an editor colours an eFLINT specification."""

from indenture.frontend.interface.highlighting import Highlighting

HIGHLIGHTING = Highlighting()
