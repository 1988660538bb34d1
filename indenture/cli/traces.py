"""How an L4 contract stands, for `status`."""

from indenture.frontend.l4.views.run import standing

__all__ = ["standing"]
