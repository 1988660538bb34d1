"""The typed IR that every language lowers to, and the vocabulary that all other folders share."""
