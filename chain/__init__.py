"""Compiling Solidity and running it on an EVM. Nothing here asks the simulator."""
