"""A chain behind a JSON-RPC node: asking it, signing, sending with care, and the record of a deployment."""
