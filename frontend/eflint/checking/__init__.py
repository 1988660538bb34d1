"""The static rules, S1 to S9: from phrases to steps whose names, variables and coercions are resolved."""
