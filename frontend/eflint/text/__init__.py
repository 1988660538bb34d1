"""From characters to phrases, with included files in their places."""
