"""The types that cross the boundary of a language's folder.

Start at `language.py`, which says what a folder exports, and `module.py`, which says what a checked file gives each
tool. `docs/adding-a-language.md` walks through them.
"""
