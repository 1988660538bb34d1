"""Stipula: a state machine that holds assets, moved by its parties' calls and by time."""

from .program import compile_source

__all__ = ["compile_source"]
