// SPDX-License-Identifier: UNLICENSED
pragma solidity 0.8.39;

/// A party that is a contract, and treats a payment as it is told to.
contract Payee {
    enum Manner { Accepts, Reverts, BurnsGas, RevertsAtLength, NeedsItsGas, CallsBack, IsCostly }

    Manner private manner;
    bytes private callback;
    uint256[8] private scratch;

    event CalledBack(bool succeeded, bytes reply);

    function behave(Manner manner_, bytes calldata callback_) external {
        (manner, callback) = (manner_, callback_);
    }

    function act(address target, bytes calldata data) external {
        (bool succeeded, bytes memory reply) = target.call(data);
        if (!succeeded) {
            assembly { revert(add(reply, 32), mload(reply)) }
        }
    }

    receive() external payable {
        uint256 gasGiven = gasleft();
        Manner chosen = manner;
        require(chosen != Manner.Reverts);
        if (chosen == Manner.BurnsGas) {
            assembly { invalid() }
        } else if (chosen == Manner.RevertsAtLength) {
            // The longest reply that the gas given can pay for: 170,000 bytes if there is no cap.
            uint256 length = gasGiven > 100_000 ? 170_000 : 90_000;
            assembly { revert(0, length) }
        } else if (chosen == Manner.NeedsItsGas) {
            require(gasGiven >= 31_000);
        } else if (chosen == Manner.CallsBack) {
            (bool succeeded, bytes memory reply) = msg.sender.call(callback);
            emit CalledBack(succeeded, reply);
        } else if (chosen == Manner.IsCostly) {
            for (uint256 i; i < scratch.length; ++i) scratch[i] += 1;
        }
    }
}

/// Forces its ether on an address.
contract Gift {
    constructor(address payable to) payable {
        selfdestruct(to);
    }
}

/// A wallet with one owner, under ERC-1271. It can be made to answer badly.
contract Wallet {
    enum Answer { Honest, Reverts, Empty, Echo }

    address private immutable owner;
    Answer private answer;

    constructor(address owner_) {
        owner = owner_;
    }

    function behave(Answer answer_) external {
        answer = answer_;
    }

    function isValidSignature(bytes32 hash, bytes calldata signature) external view returns (bytes4) {
        require(answer != Answer.Reverts);
        if (answer != Answer.Honest) {
            uint256 size = answer == Answer.Echo ? msg.data.length : 0;
            assembly {
                calldatacopy(0, 0, size)
                return(0, size)
            }
        }
        (bytes32 r, bytes32 s) = abi.decode(signature, (bytes32, bytes32));
        return ecrecover(hash, uint8(signature[64]), r, s) == owner ? this.isValidSignature.selector : bytes4(0);
    }
}
