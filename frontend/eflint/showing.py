"""Instances as eFLINT writes them, so that what is printed can be read back."""

import re
from collections.abc import Mapping

from indenture.support.text import visible

from .terms import Value
from .text.tokens import KEYWORDS
from .types import Type

_ATOM = re.compile(r"[A-Z][A-Za-z0-9_]*")


def show(types: Mapping[str, Type], name: str, instance: Value) -> str:
    """`reader(Mina)`, or `loan(Mina, Atlas)`."""
    if not isinstance(instance, tuple):
        return f"{name}({show_plain(instance)})"
    parts = [
        show(types, field.type, each) if isinstance(each, tuple) else show_plain(each)
        for field, each in zip(types[name].parameters, instance, strict=True)
    ]
    return f"{name}({', '.join(parts)})"


def show_plain(value: bool | int | str) -> str:
    if not isinstance(value, str) or (_ATOM.fullmatch(value) and value not in KEYWORDS):
        return str(value)
    return '"{}"'.format(visible(value.replace("\\", "\\\\").replace('"', '\\"')))
