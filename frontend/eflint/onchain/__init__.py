"""A lowered specification at work: statements as calls, and answers from what the contract has stored."""
