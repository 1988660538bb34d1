"""The parts of a node's answers that are used, as types that check them."""

from typing import Annotated, Any

from eth_utils.address import to_checksum_address
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints
from pydantic.alias_generators import to_camel

from ..evm import Message


def _quantity(value: Any) -> Any:
    return int(value, 16) if isinstance(value, str) else value


def _data(value: Any) -> Any:
    return bytes.fromhex(value.removeprefix("0x")) if isinstance(value, str) else value


Quantity = Annotated[int, BeforeValidator(_quantity)]
Data = Annotated[bytes, BeforeValidator(_data)]
Address = Annotated[str, AfterValidator(to_checksum_address)]
Hash = Annotated[str, StringConstraints(pattern=r"^0x[0-9a-fA-F]{64}$", to_lower=True)]
Hex = Annotated[str, StringConstraints(pattern=r"^0x([0-9a-fA-F]{2})*$", to_lower=True)]
Word = Annotated[int, Field(ge=0, lt=2**256)]


class _Answer(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, frozen=True)


class Header(_Answer):
    number: Quantity | None = None  # A pending block may have none.
    timestamp: Quantity
    gas_limit: Quantity
    base_fee_per_gas: Quantity | None = None


class Transaction(_Answer):
    hash: Hash
    sender: Address = Field(alias="from")
    to: Address | None = None
    input: Data = b""
    value: Quantity = 0
    nonce: Quantity | None = None

    @property
    def message(self) -> Message:
        return Message(self.sender, self.to, self.input, self.value)


class Body(_Answer):
    transactions: list[Transaction]


class MinedLog(_Answer):
    address: Address
    topics: list[Data]
    data: Data
    block_number: Quantity
    log_index: Quantity
    transaction_hash: Hash
    removed: bool = False


class MinedReceipt(_Answer):
    transaction_hash: Hash
    block_number: Quantity | None
    status: Quantity
    gas_used: Quantity
    effective_gas_price: Quantity | None = None
    contract_address: Address | None = None
    logs: list[MinedLog]
