"""From the declarations to the IR, and a scenario on the contract that they give."""
