"""Playing a scenario on any engine, in one way for all languages."""
