"""The web page and its server. They carry requests to `api`, and have no logic of contracts."""
