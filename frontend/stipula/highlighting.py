"""How an editor colours a Stipula contract."""

from indenture.frontend.interface.highlighting import Highlighting

HIGHLIGHTING = Highlighting()
