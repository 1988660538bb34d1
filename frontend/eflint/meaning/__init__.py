"""The dynamic rules, D1 to D16, on the source. This is the second oracle, and runs what no chain could."""
