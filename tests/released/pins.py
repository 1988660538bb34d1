"""Compares today's output with what a release gave. Every released key must keep its value; keys may be added."""

import json
import os
from fnmatch import fnmatchcase
from pathlib import Path

FOLDER = Path(__file__).with_name("pins")
LINE_WIDTH = 500
IS_RECORDING = os.environ.get("INDENTURE_RECORD_PINS") == "1"

# A pin that is one of these strings fixes only the type of the value.
TYPES = {"<int>": int, "<float>": float, "<str>": str, "<bool>": bool, "<list>": list, "<dict>": dict}
# A pin of {EACH: PIN} applies PIN to every item of a list, and {EACH_VALUE: PIN} to every value of an object.
EACH = "<each>"
EACH_VALUE = "<each value>"

# The keys of these objects are the contract's own names, so one more key is another answer.
NAMED_BY_THE_CONTRACT = {"paid", "received", "assets", "possessors", "parties", "terms", "drains_without", "fields"}


def differences(pin, value, path=()):
    """Yield a sentence for each place where the value breaks the pin."""
    where = "/".join(map(str, path))
    if isinstance(pin, str) and pin in TYPES:
        if type(value) is not TYPES[pin]:
            yield f"{where}: was of the type {pin}, and is now {shown(value)}"
    elif isinstance(pin, dict) and EACH in pin and isinstance(value, list):
        for index, item in enumerate(value):
            yield from differences(pin[EACH], item, (*path, index))
    elif isinstance(pin, dict) and isinstance(value, dict):
        yield from _differences_in_object(pin, value, path)
    elif isinstance(pin, list) and isinstance(value, list):
        if len(pin) != len(value):
            yield f"{where}: had {len(pin)} items, and now has {len(value)}: {shown(value)}"
        for index, (pinned, item) in enumerate(zip(pin, value, strict=False)):
            yield from differences(pinned, item, (*path, index))
    elif type(pin) is not type(value) or pin != value:
        yield f"{where}: was {shown(pin)}, and is now {shown(value)}"


def _differences_in_object(pin, value, path):
    if EACH_VALUE in pin:
        pin = dict.fromkeys(value, pin[EACH_VALUE])
    where = "/".join(map(str, path))
    for key, pinned in pin.items():
        if key in value:
            yield from differences(pinned, value[key], (*path, key))
        else:
            yield f"{where}/{key}: is missing, and was {shown(pinned)}"
    if path and path[-1] in NAMED_BY_THE_CONTRACT:
        for key in sorted(value.keys() - pin.keys()):
            yield f"{where}/{key}: was absent, and is now {shown(value[key])}"


def shown(value):
    return json.dumps(value, ensure_ascii=False)[:300]


def type_of(value):
    """A pin that keeps the keys and types of a value. The length of a list is not kept."""
    if value is None:
        return None
    if isinstance(value, dict):
        return {key: type_of(item) for key, item in value.items()}
    if isinstance(value, list) and value:
        return {EACH: type_of(value[0])}
    return f"<{type(value).__name__}>"


def loosened(value, by_type, path=""):
    """The pin for a value. `by_type` has patterns of paths, such as `*/gas`, where only the type is kept."""
    if any(fnmatchcase(path, pattern) for pattern in by_type):
        return type_of(value)
    if isinstance(value, dict):
        return {key: loosened(item, by_type, f"{path}/{key}") for key, item in value.items()}
    if isinstance(value, list):
        return [loosened(item, by_type, f"{path}/{index}") for index, item in enumerate(value)]
    return value


def laid_out(value, indent=""):
    """JSON in which a small record takes one line, and a list of strings has one string a line."""
    line = json.dumps(value, ensure_ascii=False)
    is_text = isinstance(value, list) and all(isinstance(item, str) for item in value)
    if not isinstance(value, dict | list) or len(line) <= (100 if is_text else LINE_WIDTH):
        return line
    inner = indent + " "
    if isinstance(value, list):
        items = [inner + laid_out(item, inner) for item in value]
        return "[\n" + ",\n".join(items) + f"\n{indent}]"
    items = [f"{inner}{json.dumps(key, ensure_ascii=False)}: {laid_out(item, inner)}" for key, item in value.items()]
    return "{\n" + ",\n".join(items) + f"\n{indent}}}"


class Pins:
    """One file of pins, each under a name. Recording adds those that are missing, and never changes one."""

    def __init__(self, name, is_recording):
        self.path = FOLDER / f"{name}.json"
        self.is_recording = is_recording
        self.stored = json.loads(self.path.read_text("utf-8")) if self.path.exists() else {}

    def check(self, name, value, by_type=(), adjust=None):
        """`by_type` and `adjust` matter only when recording: the stored pin says what is compared."""
        if self.is_recording and name not in self.stored:
            pin = loosened(value, by_type)
            if adjust:
                adjust(pin)
            self._store(name, pin)
        assert name in self.stored, f"{self.path.name} has no pin for `{name}`; see tests/released/README.md"
        found = list(differences(self.stored[name], value))
        assert not found, "\n".join([f"`{name}` differs from the release, as kept in {self.path}:", *found[:30]])

    def _store(self, name, pin):
        self.stored[name] = pin
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_text(laid_out(self.stored) + "\n", "utf-8")
