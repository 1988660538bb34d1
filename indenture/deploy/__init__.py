"""Deploying a contract and working it on a chain. Only `commands` and `results` are imported at start-up."""
