"""How an editor colours a deed."""

from indenture.frontend.interface.highlighting import Highlighting

HIGHLIGHTING = Highlighting()
