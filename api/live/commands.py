"""The public functions. Each imports its work late, since web3 takes over a second."""

from ..compilation import Compilation, Options, PathName
from .results import HistoryResult, Sending, SendResult, StatusResult

_PLAINLY = Sending()


def deploy(
    file: PathName,
    *,
    deal: PathName,
    party: str,
    rpc: str | None = None,
    record: PathName | None = None,
    chain_id: int | None = None,
    language: str | None = None,
    options: Options | None = None,
    solc: PathName | None = None,
    allow_frozen: bool = False,
    sending: Sending = _PLAINLY,
) -> SendResult:
    """Deploy as `party`, who consents by doing so, and write the record that the other functions take."""
    compilation = Compilation(file, language, options, solc)
    from .deploying import deploy

    return deploy(compilation, deal, party, rpc, record, chain_id, allow_frozen, sending)


def agree(
    record: PathName,
    *,
    party: str,
    rpc: str | None = None,
    source: PathName | None = None,
    deal: PathName | None = None,
    options: Options | None = None,
    solc: PathName | None = None,
    sending: Sending = _PLAINLY,
) -> SendResult:
    """Check the contract against the record, and against the party's own `source` and `deal` if given; then consent."""
    from .agreeing import OwnCopies, agree
    from .deployment import Deployment

    return agree(Deployment.open(record, rpc, solc, trusts=False), party, OwnCopies(source, deal, options), sending)


def call(record: PathName, step: str, *, rpc: str | None = None, sending: Sending = _PLAINLY) -> SendResult:
    """Send one step, written as in a scenario, after approving any tokens that it pays."""
    from .calling import call
    from .deployment import Deployment

    return call(Deployment.open(record, rpc), step, sending)


def settle(
    record: PathName, *, party: str | None = None, rpc: str | None = None, sending: Sending = _PLAINLY
) -> SendResult:
    """Fire the deadlines that have passed. Any account may pay for it."""
    from .deployment import Deployment
    from .upkeep import settle

    return settle(Deployment.open(record, rpc), party, sending)


def withdraw(
    record: PathName, *, party: str, to: str | None = None, rpc: str | None = None, sending: Sending = _PLAINLY
) -> SendResult:
    """Collect every credit of the party, to its own address or to another."""
    from .deployment import Deployment
    from .upkeep import withdraw

    return withdraw(Deployment.open(record, rpc), party, to, sending)


def status(record: PathName, *, rpc: str | None = None) -> StatusResult:
    """Where the contract stands, and who may do what by when."""
    from .deployment import Deployment
    from .standing import status

    return status(Deployment.open(record, rpc))


def history(record: PathName, *, rpc: str | None = None) -> HistoryResult:
    """Every transaction that the contract has logged, in order."""
    from .deployment import Deployment
    from .story import history

    return history(Deployment.open(record, rpc))
