"""Words that a user's name must not become in Solidity."""

import re

_KEYWORDS = """
    abstract address after alias anonymous apply as assembly at auto bool break byte bytes calldata case catch constant
    constructor continue contract copyof days default define delete do else emit enum error ether event external
    fallback false final finney fixed for from function global gwei hex hours if immutable implements import in indexed
    inline int interface internal is layout leave let library macro mapping match memory minutes modifier mutable new
    null of override partial payable pragma private promise public pure receive reference relocatable return returns
    revert sealed seconds sizeof static storage string struct supports switch szabo transient true try type typedef
    typeof ufixed uint unchecked unicode using var view virtual weeks wei while years
"""
# Shadowing one of these only warns, and then changes what the generated code means.
_BUILT_INS = """
    abi addmod assert blobhash block blockhash ecrecover erc7201 gasleft keccak256 msg mulmod now require ripemd160
    selfdestruct sha256 sha3 suicide super this tx
"""
_LANGUAGE_WORDS = frozenset((_KEYWORDS + _BUILT_INS).split())
_SIZED_TYPE = re.compile(r"(u?int|bytes)[0-9]+|u?fixed[0-9]+x[0-9]+")

# What the templates declare. All their other names start with an underscore, and no user's name does.
_GENERATED = """
    State Party Parties Terms state consents agreedAt settledUntil credit
    agree settle withdraw attemptTimer queuedTimers possessors WHOLE_TITLE
    Agreed Performed TimerFailed SettlePaused Paid Credited Withdrawn NumberNotice BoolNotice TextNotice
    AlreadyAgreed WrongState WrongParty WrongPayment GuardFailed Overflow DivisionByZero CannotMove TextTooLong
    TimersDue TooLittleGas Reentered NoCredit WithdrawalFailed ZeroAddress EarlierClauseApplies Error Panic
    Token Tokens tokenCredit withdrawToken TokenPaid TokenCredited TokenWithdrawn UnfitToken PaymentFailed Shortfall
    OnlyOneToken Inexact Relation Rows rowsOf textOf
    Dates Signature initialise isInitialised BadSignature SignatureExpired AlreadyInitialised
"""
GENERATED_MEMBERS = frozenset(_GENERATED.split())
# In the factory, these would hide the name of the contract.
FACTORY_MEMBERS = frozenset("Created NonceUsed implementation create addressOf".split())

# The templates' private names, without their underscore.
_PRIVATE = """
    add sub mul div addTime subTime fit fitTime toTime toUnits take share same limit payment blockTime nonZero enter
    begin consent pay payOut send locked fire attempt fireDueTimers nextDueTimer schedule scheduled queues removeFirst
    transfer transferAll grainOf withCode fromUnits inWholeUnits collect collectUnique pull payToken sendToken callToken
    parties terms roles done clause state left right value amount held giver taker holders shares count index to
    party tokens token units grain id had data rem mulExactly divExactly times floorDiv floorMod
    relations cells texts has size keyAt cell key row insert remove insertAll removeAll clear word integer account
    symbol keep before relation source text accountWord keys rows width words at column position last kept
    bytes length one other WIDTHS
    prepare requireState requireUnlocked isDue record found fireTheTimer unlessPast deadline
    addUnchecked subUnchecked mulUnchecked divUnchecked timesUnchecked addTimeUnchecked subTimeUnchecked
    dates fixedAt offset FACTORY TEXT consenter deployer nonce signatures signature takeSignatures digest hasSigned
"""
PRIVATE_MEMBERS = frozenset(_PRIVATE.split())


def is_language_word(word: str) -> bool:
    return word in _LANGUAGE_WORDS or _SIZED_TYPE.fullmatch(word) is not None
