"""Compiling Solidity, and running it on an EVM in this process or behind a node. Nothing here asks the simulator."""
