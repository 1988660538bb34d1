// SPDX-License-Identifier: UNLICENSED
pragma solidity 0.8.39;

// Tokens for `run` and `verify`, where parties have unlimited funds. Anyone can mint or block: never use them for value.

abstract contract StandIn {
    mapping(address => bool) public isBlocked;

    function setBlocked(address account, bool blocked) external {
        isBlocked[account] = blocked;
    }
}

contract FungibleStandIn is StandIn {
    uint8 public immutable decimals;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;

    constructor(uint8 decimals_) {
        decimals = decimals_;
    }

    /// Gives `owner` the units, and approves just those for `spender`.
    function provide(address owner, address spender, uint256 units) external {
        balanceOf[owner] += units;
        allowance[owner][spender] = units;
    }

    function transfer(address to, uint256 units) external returns (bool) {
        return move(msg.sender, to, units);
    }

    function transferFrom(address from, address to, uint256 units) external returns (bool) {
        allowance[from][msg.sender] -= units;
        return move(from, to, units);
    }

    function move(address from, address to, uint256 units) private returns (bool) {
        require(!isBlocked[to]);
        balanceOf[from] -= units;
        balanceOf[to] += units;
        return true;
    }
}

contract UniqueStandIn is StandIn {
    uint256 private immutable id;
    address private owner;
    address private approved;

    constructor(uint256 id_) {
        id = id_;
    }

    /// Takes the token from whoever has it, unless that is `spender`, and approves it.
    function provide(address owner_, address spender, uint256) external {
        if (owner != spender) (owner, approved) = (owner_, spender);
    }

    function ownerOf(uint256 id_) external view returns (address) {
        require(id_ == id && owner != address(0));
        return owner;
    }

    function balanceOf(address account) external view returns (uint256) {
        return account == owner ? 1 : 0;
    }

    function transferFrom(address from, address to, uint256 id_) public {
        require(id_ == id && from == owner && (msg.sender == owner || msg.sender == approved) && !isBlocked[to]);
        (owner, approved) = (to, address(0));
    }

    function safeTransferFrom(address from, address to, uint256 id_) external {
        require(to.code.length == 0);
        transferFrom(from, to, id_);
    }
}
