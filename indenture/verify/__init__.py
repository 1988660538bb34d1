"""Testing the simulator against an EVM: making scenarios from the IR, comparing step by step, and shrinking."""
