"""The user's machine: where the cache lives, and how a file is written."""
