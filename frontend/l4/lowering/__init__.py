"""From one contract expression to the IR. `folding` works out what is known, and `exploring` finds the stages."""
