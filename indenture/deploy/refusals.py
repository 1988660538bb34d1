"""A revert on a chain, in the contract's words. Most are the simulator's refusals; these are the rest."""

from eth_utils.address import to_checksum_address

from indenture.ir.engine import EngineFault
from indenture.ir.steps import Step
from indenture.runner.refusals import explain

from .deployment import Deployment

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
    def __init__(self, cause: str, reason: str) -> None:
        self.cause, self.reason = cause, reason


def refusal_of(revert: bytes, deployment: Deployment, step: Step) -> Refused:
    if (name := deployment.translation.error_name(revert)) in _OF_THE_CHAIN:
        return Refused(*_OF_THE_CHAIN[name])
    if name in _OF_SIGNATURES and (error := deployment.abi.error(revert)):
        cause, words = _OF_SIGNATURES[name]
        return Refused(cause, f"the signature of {deployment.who(to_checksum_address(error.arguments[0]))} {words}")
    try:
        refusal = deployment.translation.refusal(revert)
    except EngineFault:
        what = name or (f"0x{revert[:36].hex()}" if revert else "no reason; it may have run out of gas")
        return Refused("reverted", f"it reverts with {what}")
    return Refused(refusal.cause.value, explain(refusal, deployment.contract, step, deployment.module))
