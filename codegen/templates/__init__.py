"""The layout of a generated contract. `contract.sol.j2` includes the rest."""
