"""Working on a text that is in an editor and not in a file. The studio's page asks for these, and none is public."""
