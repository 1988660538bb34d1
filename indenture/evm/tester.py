"""eth-tester, through web3, as an EVM on Cancun rules."""

import ast
from collections.abc import Sequence
from typing import Any

from eth.abc import BlockHeaderAPI
from eth.vm.forks.cancun import CancunVM
from eth_tester import EthereumTester, PyEVMBackend
from eth_tester.exceptions import TransactionFailed
from web3 import EthereumTesterProvider, Web3
from web3.exceptions import ContractPanicError

from .evm import CALL_GAS, FUNDS, TRANSACTION_GAS, Log, Message, Receipt, Reverted, is_exhausted

_GAS_PRICE = 10**9


class _SameSecondVM(CancunVM):
    """Lets a block have its parent's timestamp, as anvil can.

    Steps take no time. Putting all those of one second in one block would do too, but py-evm rebuilds the pending
    block for each transaction, at a cost that grows with the square of their number.
    """

    @classmethod
    def validate_header(cls, header: BlockHeaderAPI, parent_header: BlockHeaderAPI) -> None:
        same_second = header.timestamp == parent_header.timestamp
        super().validate_header(header.copy(timestamp=header.timestamp + same_second), parent_header)


class TesterEvm:
    __test__ = False  # Not a test class, whatever pytest makes of its name.

    def __init__(self, accounts: int, time: int) -> None:
        self.time = time
        # The block limit has room for a call, and no transaction half fills it, so the base fee never rises.
        genesis = {"timestamp": time, "gas_limit": 2 * CALL_GAS}
        self.backend = PyEVMBackend(
            genesis_parameters=PyEVMBackend.generate_genesis_params(genesis),
            genesis_state=PyEVMBackend.generate_genesis_state({"balance": FUNDS}, num_accounts=accounts),
            vm_configuration=((0, _SameSecondVM),),
        )
        self.web3 = Web3(EthereumTesterProvider(EthereumTester(self.backend)), middleware=[])
        self.accounts: Sequence[str] = self.web3.eth.accounts
        self.chain_id = self.web3.eth.chain_id

    def send(self, message: Message, gas: int = TRANSACTION_GAS) -> Receipt:
        eth = self.web3.eth
        # Afterwards a creation would be at another address, where its signatures do not hold.
        foreseen = self._reason(message, gas) if message.to is None else None
        receipt = eth.get_transaction_receipt(eth.send_transaction(self._prepared(message, gas)))
        revert = None if receipt["status"] else foreseen or self._reason(message, gas)
        return Receipt(
            gas=receipt["gasUsed"],
            fee=receipt["gasUsed"] * receipt["effectiveGasPrice"],
            logs=tuple(
                Log(log["address"], tuple(map(bytes, log["topics"])), bytes(log["data"])) for log in receipt["logs"]
            ),
            created=receipt["contractAddress"],
            revert=revert,
            is_out_of_gas=revert is not None and is_exhausted(receipt["gasUsed"], gas, revert),
        )

    def call(self, message: Message, gas: int = CALL_GAS) -> bytes:
        try:
            return bytes(self.web3.eth.call(self._prepared(message, gas), "pending", ccip_read_enabled=False))
        except ContractPanicError as panic:
            raise Reverted(bytes.fromhex(str(panic.data).removeprefix("0x"))) from None
        except TransactionFailed as failure:
            # eth-tester gives the bytes of a custom error only as their repr.
            reason = str(failure).removeprefix("execution reverted: ")
            raise Reverted(ast.literal_eval(reason) if reason.startswith(("b'", 'b"')) else b"") from None

    def balance(self, address: Any) -> int:
        return self.web3.eth.get_balance(address)

    def set_code(self, address: str, code: bytes) -> None:
        """eth-tester has no such call, so it goes into a block of its own."""
        chain = self.backend.chain
        state = chain.get_vm().state
        state.set_code(bytes.fromhex(address[2:]), code)
        state.persist()
        chain.header = chain.header.copy(state_root=state.state_root, timestamp=self.time)
        chain.mine_block()
        # Rewinding executes the snapshot's block again, which that one would not survive.
        chain.header = chain.header.copy(timestamp=self.time)
        chain.mine_block()

    def snapshot(self) -> object:
        return self.backend.take_snapshot()

    def rewind(self, snapshot: Any) -> None:
        self.backend.revert_to_snapshot(snapshot)

    def _reason(self, message: Message, gas: int) -> bytes:
        """A receipt has no reason. The failed transaction changed nothing, so the same call fails the same way."""
        try:
            self.call(message, gas)
        except Reverted as reverted:
            return reverted.data
        return b""

    def _prepared(self, message: Message, gas: int) -> Any:
        """Left alone, the pending block's time follows the wall clock and gains a second with each block."""
        chain = self.backend.chain
        chain.header = chain.header.copy(timestamp=self.time)
        target = {} if message.to is None else {"to": message.to}
        price = {"gas": gas, "gasPrice": _GAS_PRICE}
        return {"from": message.sender, "data": f"0x{message.data.hex()}", "value": message.value, **target, **price}
