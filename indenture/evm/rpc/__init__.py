"""A client for a JSON-RPC node."""
