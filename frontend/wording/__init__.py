"""Words for amounts and for the effects of a step, which all languages and tools share."""
