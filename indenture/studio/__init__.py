"""The web page and its server. They know no language: each gives its own highlighting and playground."""
