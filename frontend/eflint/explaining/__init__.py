"""Why a fact holds or does not, and a session that takes one phrase at a time."""
