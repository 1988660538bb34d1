"""Example contracts. `NAME.scenario` is the usual course of each, and `NAME-*.scenario` are others."""
