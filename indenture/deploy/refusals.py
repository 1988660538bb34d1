"""A revert on a chain, in the contract's words. Most are the simulator's refusals; these are the rest."""

from eth_utils.address import to_checksum_address

from indenture.ir.engine import EngineFault
from indenture.ir.observations import Refusal
from indenture.ir.steps import Step
from indenture.runner.refusals import explain

from .recorded_contract import RecordedContract

_OF_THE_CHAIN = {
    "TimersDue": ("deadlines-due", "more deadlines have passed than one call can fire; run `indenture settle` first"),
    "NoCredit": ("no-credit", "there is no credit to withdraw"),
    "WithdrawalFailed": (
        "withdrawal-failed",
        "that address cannot receive it, so the credit stands; try another with --to",
    ),
    "PaymentFailed": ("payment-failed", "the token refuses to move the payment"),
    "Shortfall": ("shortfall", "the token delivers less than is sent, as one with a fee does"),
    "UnfitToken": ("unfit-token", "a token has no code, or more than 18 decimals"),
    "EarlierClauseApplies": ("earlier-clause", "an earlier clause of that name applies"),
}
_OF_SIGNATURES = {
    "BadSignature": ("bad-signature", "is not valid for this deal"),
    "SignatureExpired": ("signature-expired", "has expired; sign again"),
}


class Refused(Exception):
    """A command will not go on. Its result reports the cause and the reason."""

    def __init__(self, cause: str, reason: str) -> None:
        self.cause = cause
        self.reason = reason


def refusal_of(revert: bytes, recorded: RecordedContract, step: Step) -> Refused:
    translation = recorded.translation
    name = translation.error_name(revert)
    if name in _OF_THE_CHAIN:
        return Refused(*_OF_THE_CHAIN[name])
    if name in _OF_SIGNATURES and (error := translation.abi.error(revert)):
        cause, words = _OF_SIGNATURES[name]
        return Refused(cause, f"the signature of {recorded.who(to_checksum_address(error.arguments[0]))} {words}")
    try:
        return in_its_words(translation.refusal(revert), recorded, step)
    except EngineFault:
        what = name or (f"0x{revert[:36].hex()}" if revert else "no reason; it may have run out of gas")
        return Refused("reverted", f"it reverts with {what}")


def in_its_words(refusal: Refusal, recorded: RecordedContract, step: Step) -> Refused:
    """Word one of the simulator's refusals, by the language if it has words of its own."""
    reason = recorded.view.explain(refusal, step) or explain(refusal, recorded.contract, step)
    return Refused(refusal.cause.value, reason)
