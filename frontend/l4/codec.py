"""Writing a contract's steps as an L4 scenario has them."""

import unicodedata
from collections.abc import Mapping
from dataclasses import replace

from indenture.frontend.scenario import write_wait
from indenture.ir import nodes as ir
from indenture.ir.steps import Agree, Call, Step, Wait
from indenture.ir.values import Value, ValueType

from .file import L4File
from .lowering.lower import Lowered
from .lowering.reading import action_of, call_of
from .lowering.symbolic import NoFiniteForm
from .meaning.contracts import Event
from .meaning.showing import ValuePrinter
from .meaning.values import Failure
from .scenario import written_name
from .text.lexer import spelt


class L4Codec:
    def __init__(self, file: L4File, lowered: Lowered) -> None:
        self._file, self._lowered, self._cast, self._it = file, lowered, lowered.found.cast, file.interpreter
        self._parties = {each.name: each.words for each in self._cast.parties.values()}

    def normalize(self, step: Step) -> Step | None:
        """What another case of a sum would have is read back as zero."""
        given = step.terms.values() if isinstance(step, Agree) else getattr(step, "arguments", ())
        texts = [value for argument in given for value in argument.values() if isinstance(value, str)]
        if any("\u00a0" in text or not unicodedata.is_normalized("NFC", text) for text in texts):
            return None
        if not isinstance(step, Call):
            return step
        try:
            self._it.start_afresh()
            ValuePrinter(self._it).value(action := action_of(step, self._cast))
            return replace(call_of(Event(0, None, action), step.caller, self._cast, self._it), name=step.name)
        except (Failure, NoFiniteForm):
            return None

    def write(self, step: Step) -> str:
        if isinstance(step, Wait):
            return write_wait(step, self._file.calendar)
        if isinstance(step, Agree):
            terms = (
                f"{written_name(name)} = {self._term(*next(iter(each.items())))}" for name, each in step.terms.items()
            )
            return f"agree {', '.join(terms)}".rstrip()
        return self._event(step.caller, ValuePrinter(self._it).value(action_of(step, self._cast)))

    def _term(self, type_: ValueType, value: Value) -> str:
        return ValuePrinter(self._it).value(self._lowered.found.folder.scalars.known(value, type_))

    def _event(self, caller: str, action: str) -> str:
        """One who cannot act sends it in the name of one who can."""
        acting = self._lowered.contract.transitions[0].callers
        if caller in acting:
            return f"PARTY {self._parties[caller]} DOES {action}"
        return f"{spelt(caller)}: PARTY {self._parties[acting[0]]} DOES {action}"

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        action = self._cast.actions[transition.name]
        names = [spelt(transition.name)] * bool(action.constructor) + [each.words for each in action.inputs.all]
        return [self._event(caller, " ".join(names))]
