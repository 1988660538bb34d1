"""L4's own meaning, on the source. Read `values`, `evaluator` and `contracts`, in that order."""
