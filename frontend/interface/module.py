"""What a checked file gives the rest of Indenture."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from indenture.ir import nodes as ir
from indenture.ir.observations import Notice, Observation, Refusal
from indenture.ir.steps import Argument, Call, Step
from indenture.support.diagnostics import Diagnostic
from indenture.support.source import Source

from ..options import Calendar
from .codec import ScenarioCodec

if TYPE_CHECKING:
    from .audit import AuditView
    from .hints import FuzzHints
    from .live import LiveView
    from .playground import Playground, PlaygroundHost
    from .scripts import Script, Session
    from .semantics import DealFacts, SourceSemantics


class Module(ABC):
    """A source file that has been parsed and checked.

    Each tool asks for its own part, and only when it runs. So a language imports each part late, and `check` stays
    quick.

    Override a property with a property. A dataclass field of the same name cannot be set, so give the field another.
    """

    # The text

    @property
    @abstractmethod
    def calendar(self) -> Calendar:
        """The text's unit of time, and when a scenario's parties agree."""

    @property
    @abstractmethod
    def warnings(self) -> tuple[Diagnostic, ...]: ...

    @property
    def holds_assets(self) -> bool:
        """Whether the contract can take and pay assets. If so, it is analysed, and is not deployed if they freeze.

        The default lowers the text to see.
        """
        contract = self.contract
        return bool(contract.holdings) or any(transition.assets for transition in contract.transitions)

    @property
    def is_lowered_by_check(self) -> bool:
        """Whether `check` lowers the text and validates the IR.

        A language whose texts may be valid and yet have no form on chain makes this and `holds_assets` False.
        """
        return True

    @property
    def defaults(self) -> Mapping[str, Argument]:
        """The terms that an agreement may leave out. They include those that `agreeing` was given."""
        return {}

    @abstractmethod
    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "Module":
        """Return the same module for parties who agree at `start`, and who may also leave out these terms.

        The terms are a deal's. The new module has them in `defaults`, and its scenario reader fills them in.
        """

    # The lowering

    @property
    @abstractmethod
    def contract(self) -> ir.Contract:
        """The IR. Raises SourceError if the text has no form on chain."""

    @property
    def chain_warnings(self) -> tuple[Diagnostic, ...]:
        """The warnings that matter only once the text is compiled for a chain."""
        return ()

    # Scenarios, for `run` and `call`

    @property
    @abstractmethod
    def codec(self) -> ScenarioCodec: ...

    @abstractmethod
    def read_call(self, source: Source) -> Call:
        """Read one call, written as in a scenario. Raises SourceError."""

    def for_scenario(self, scenario: Source) -> "Module":
        """Choose the contract that a scenario is for, where a file can hold several."""
        return self

    @abstractmethod
    def engine_script(self, scenario: Source | None, session: "Session") -> "Script":
        """Read a scenario, to play it on an engine. With None, take the steps that the file itself has.

        Most languages return a `FixedScript`. Raises SourceError or UsageError.
        """

    def source_script(self, scenario: Source | None) -> "Script | None":
        """Read a scenario, to play it on the language's own interpreter in place of the simulator.

        A language offers this where its interpreter can say or run more than the IR can. None chooses the simulator.
        """
        return None

    @abstractmethod
    def result(self, last: Observation, notices: Sequence[Notice]) -> dict[str, Any]:
        """Say how the contract stands, as the `result` of `run --json` and `status --json`.

        The keys are the language's own. Nothing outside its folder reads them.
        """

    def explain(self, refusal: Refusal, step: Step) -> str | None:
        """Word a refusal in the language's own terms. None leaves it to the wording that all languages share."""
        return None

    def how_to_move(self, asset: str, destination: str) -> str:
        """Say how the text would move all of an asset, to end a piece of advice such as "give the rest back"."""
        return f"by moving `{asset}` to {destination}"

    # The other tools

    @abstractmethod
    def semantics(self, deal: "DealFacts") -> "SourceSemantics":
        """Give the meaning of the text itself, which `verify` compares with the simulator and the EVM."""

    def fuzz_hints(self) -> "FuzzHints":
        """Say what `verify` must know of the contract to generate useful steps."""
        from .hints import FuzzHints

        return FuzzHints()

    def live_view(self) -> "LiveView":
        """Give the words for a deployed contract, for `status`, `history` and the commands that send."""
        from .live import LiveView

        return LiveView(self)

    def audit_view(self) -> "AuditView":
        """Give the language's part of an audit: its diagrams, and what must be trusted."""
        from .audit import AuditView

        return AuditView(self)

    def playground(self, host: "PlaygroundHost") -> "Playground":
        """Give the language's part of the studio's player."""
        from .playground import Playground

        return Playground(self, host)
