"""What can be said of a contract without running it."""

from .remainders import warn_of_remainders

__all__ = ["warn_of_remainders"]
