"""Deal files: who the parties are, what terms they fix, and which tokens the assets are."""
