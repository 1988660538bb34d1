// SPDX-License-Identifier: UNLICENSED
pragma solidity 0.8.39;

/// A 6-decimal token that misbehaves as it is told to.
contract OddCoin {
    enum Manner {
        Plain, Silent, SaysFalse, TakesAFee, CallsBack, BurnsGas, RevertsAtLength, NeedsItsGas, AnswersShort, ApprovesFromZero
    }

    uint8 public constant decimals = 6;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;
    mapping(address => bool) private blocked;
    Manner private manner;
    bytes private callback;

    event CalledBack(bool succeeded, bytes reply);

    function behave(Manner manner_, bytes calldata callback_) external {
        (manner, callback) = (manner_, callback_);
    }

    function setBlocked(address account, bool isBlocked) external {
        blocked[account] = isBlocked;
    }

    function mint(address to, uint256 units) external {
        balanceOf[to] += units;
    }

    function approve(address spender, uint256 units) external {
        require(manner != Manner.ApprovesFromZero || units == 0 || allowance[msg.sender][spender] == 0);
        allowance[msg.sender][spender] = units;
    }

    function transfer(address to, uint256 units) external returns (bool) {
        return move(msg.sender, to, units);
    }

    function transferFrom(address from, address to, uint256 units) external returns (bool) {
        allowance[from][msg.sender] -= units;
        return move(from, to, units);
    }

    function move(address from, address to, uint256 units) private returns (bool) {
        Manner chosen = manner;
        require(!blocked[from] && !blocked[to] && (chosen != Manner.NeedsItsGas || gasleft() > 290_000));
        if (chosen == Manner.SaysFalse) return false;
        if (chosen == Manner.AnswersShort) assembly { mstore8(0, 1) return(0, 1) }
        if (chosen == Manner.BurnsGas) assembly { invalid() }
        if (chosen == Manner.RevertsAtLength) assembly { revert(0, 340000) }
        balanceOf[from] -= units;
        balanceOf[to] += chosen == Manner.TakesAFee ? units - units / 100 : units;
        if (chosen == Manner.CallsBack) {
            (bool succeeded, bytes memory reply) = msg.sender.call(callback);
            emit CalledBack(succeeded, reply);
        }
        if (chosen == Manner.Silent) assembly { return(0, 0) }
        return true;
    }
}

/// The least that passes for an ERC-721 token. When it is stuck, a transfer succeeds and moves nothing.
contract OddArtwork {
    mapping(uint256 => address) public ownerOf;
    mapping(uint256 => address) public getApproved;
    bool private stuck;

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == 0x80ac58cd;
    }

    function stick() external {
        stuck = true;
    }

    function mint(address to, uint256 id) external {
        ownerOf[id] = to;
    }

    function approve(address spender, uint256 id) external {
        require(msg.sender == ownerOf[id]);
        getApproved[id] = spender;
    }

    function transferFrom(address from, address to, uint256 id) public {
        require(from == ownerOf[id] && (msg.sender == from || msg.sender == getApproved[id]));
        if (!stuck) (ownerOf[id], getApproved[id]) = (to, address(0));
    }

    function safeTransferFrom(address from, address to, uint256 id) external {
        transferFrom(from, to, id);
    }
}

/// A party that is a contract, with an ERC-721 hook that does as it is told to.
contract Collector {
    enum Manner { Accepts, Reverts, BurnsGas, CallsBack, AnswersWrongly }

    Manner private manner;
    address private target;
    bytes private callback;

    event CalledBack(bool succeeded, bytes reply);

    function behave(Manner manner_, address target_, bytes calldata callback_) external {
        (manner, target, callback) = (manner_, target_, callback_);
    }

    function act(address to, bytes calldata data) external {
        (bool succeeded,) = to.call(data);
        require(succeeded);
    }

    function onERC721Received(address, address, uint256, bytes calldata) external returns (bytes4) {
        require(manner != Manner.Reverts);
        if (manner == Manner.BurnsGas) assembly { invalid() }
        if (manner == Manner.CallsBack) {
            (bool succeeded, bytes memory reply) = target.call(callback);
            emit CalledBack(succeeded, reply);
        }
        return manner == Manner.AnswersWrongly ? bytes4(0) : msg.sig;
    }
}
