"""Values worth trying: the contract's own constants, ordinary amounts, and the edges of each type."""

from collections.abc import Iterable
from random import Random

from indenture.ir import nodes as ir
from indenture.ir.values import MAX_TEXT_BYTES, NUMBER_RANGE, ONE, TIME_RANGE, EnumType, Type, Value, ValueType
from indenture.ir.walk import walk_contract

# Accounts that are no role's. Where a contract takes addresses, each of these has one.
GUESTS = ("Key1", "Key2", "Key3")

_NAMES = ("Ann", "Bo", "Cy")
# The last two are hashed on chain, and differ only after the bytes that a word holds.
_ODD_NAMES = ("", 'Zoë \\ "🙂"', "x" * 31, "x\0", "x" * 31 + "a", "x" * 31 + "b")
_FRACTIONS = (ONE // 100, ONE // 10, ONE // 4, ONE // 3, ONE // 2, 9 * ONE // 10)
_WHOLES = (1, 1, 2, 2, 3, 3, 4, 5, 7, 10, 12, 30, 100)
_EDGES: dict[ValueType, tuple[Value, ...]] = {
    Type.NUMBER: (
        0,
        1,
        -1,
        -ONE,
        -ONE // 3,
        NUMBER_RANGE[-1],
        NUMBER_RANGE[0],
        NUMBER_RANGE[-1] // 2 + 1,
        10**11 * ONE,
    ),
    Type.TIME: (0, 1, -1, -86_400, TIME_RANGE[-1], TIME_RANGE[0], 2**47),
    Type.TEXT: ("", "Zoë \\ 🙂", "x" * 33, "x" * MAX_TEXT_BYTES, "x" * (MAX_TEXT_BYTES + 1)),
    Type.INTEGER: (NUMBER_RANGE[0], NUMBER_RANGE[-1], 2**64, -1),
    Type.SYMBOL: (*_NAMES, *_ODD_NAMES, "x" * (MAX_TEXT_BYTES + 1)),
}
_MOST_CONSTANTS = 30


class Values:
    def __init__(self, contract: ir.Contract, unit: int) -> None:
        self.unit = unit
        self.constants: dict[ValueType, list[Value]] = {}
        constants = ((each.type, each.value) for each in walk_contract(contract) if isinstance(each, ir.Constant))
        for type_, value in dict.fromkeys(constants):
            self.constants.setdefault(type_, []).append(value)
        # A count that is multiplied by one constant and compared with another turns on their quotient.
        numbers = [int(each) for each in self.constants.get(Type.NUMBER, [])[:_MOST_CONSTANTS] if int(each) > 0]
        self._quotients = sorted(
            {first // second * ONE for first in numbers for second in numbers if first % second == 0}
        )

    def ordinary(self, type_: ValueType, random: Random, seen: Iterable[Value] = ()) -> Value:
        """Draw a likely value. `seen` has the values of that type which the contract holds now."""
        if isinstance(type_, EnumType):
            return random.choice(type_.members)
        if type_ is Type.BOOL:
            return random.random() < 0.5
        if type_ is Type.ACCOUNT:
            return random.choice(GUESTS)
        known = [*self.constants.get(type_, ()), *seen]
        if known and random.random() < (0.7 if type_ is Type.TEXT else 0.2):
            value = random.choice(known)
            chance_of_an_offset = 0.4
        else:
            value = self.fresh(type_, random)
            chance_of_an_offset = 0.08
        if type_ is Type.NUMBER and random.random() < chance_of_an_offset:
            return _just_beside(int(value), random)
        return value

    def fresh(self, type_: ValueType, random: Random) -> Value:
        """Draw a number, a time, a text or a name without regard to what the contract holds."""
        if type_ is Type.INTEGER:
            return random.randint(-1, 6)
        if type_ is Type.SYMBOL:
            return random.choice(_NAMES)
        if type_ is Type.TEXT:
            return random.choice(["red", "blue", "7"])
        if type_ is Type.TIME:
            return random.choice(_WHOLES) * self.unit
        if self._quotients and random.random() < 0.15:
            return random.choice(self._quotients) - random.choice((0, 0, ONE))
        return random.choice((0, *_FRACTIONS)) if random.random() < 0.3 else random.choice(_WHOLES) * ONE

    def extreme(self, type_: ValueType, random: Random) -> Value:
        return random.choice(_EDGES[type_]) if type_ in _EDGES else self.ordinary(type_, random)


def _just_beside(number: int, random: Random) -> int:
    """Move a number by one in its last decimal.

    Round numbers hide a loss of precision. And a number that is stored now may meet its boundary only in a later
    step's guard, which no call can be solved for.
    """
    beside = number + random.choice((1, -1))
    return beside if beside in NUMBER_RANGE else number
