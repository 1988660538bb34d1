"""The warnings, as the `findings` of a bundle."""

import re
from collections.abc import Collection, Sequence
from pathlib import PurePath
from typing import Any

from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source

DEAL = "deal.toml"

_GRAVE = ("not-liquid", "asset-remainder")


def file_name_of(source: Source) -> str:
    """Give a source a name in the bundle that any system and any shell can take."""
    return re.sub(r"[^\w.-]", "_", PurePath(source.name).name)


def findings_of(diagnostics: Sequence[Diagnostic], source: Source, imports: Collection[str]) -> list[dict[str, Any]]:
    """List the warnings about the text, the grave ones first; then those about an imported file or the deal."""
    in_the_text = [each for each in diagnostics if each.source is source]
    elsewhere = [each for each in diagnostics if each.source is not source]
    in_the_text.sort(key=lambda each: each.code not in _GRAVE)
    elsewhere.sort(key=lambda each: each.message)
    imported = {PurePath(name).name for name in imports}

    findings = []
    for number, diagnostic in enumerate([*in_the_text, *elsewhere], 1):
        finding = diagnostic.to_json()
        finding["is_grave"] = diagnostic.code in _GRAVE
        if diagnostic.source is source:
            finding |= _place_in_the_text(diagnostic)
        else:
            finding |= _place_elsewhere(diagnostic, imported)
        finding["witness"] = f"witnesses/{number}-{diagnostic.code}.scenario" if diagnostic.scenario else None
        findings.append(finding)
    return findings


def _place_in_the_text(diagnostic: Diagnostic) -> dict[str, Any]:
    related = None
    if diagnostic.related:
        span, words = diagnostic.related
        related = {"line": span.line, "words": words}
    return {
        "file": file_name_of(diagnostic.source),
        "text": diagnostic.source.lines[diagnostic.line - 1].strip(),
        "related": related,
    }


def _place_elsewhere(diagnostic: Diagnostic, imported: Collection[str]) -> dict[str, Any]:
    """A finding's `line` is one of the text. A bundle writes its deal anew, so the user's lines mean nothing there."""
    place: dict[str, Any] = {"file": DEAL, "line": None, "column": None, "text": None, "related": None}
    if PurePath(diagnostic.file).name in imported:
        place["file"] = file_name_of(diagnostic.source)
        place["message"] = f"line {diagnostic.line}: {diagnostic.message}"
    return place
