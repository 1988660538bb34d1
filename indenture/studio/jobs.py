"""What the page can ask for, and how long each may take."""

from typing import NamedTuple


class Job(NamedTuple):
    module: str  # In `backend`. It has a function of the job's name.
    queue: str  # Each has a process of its own, so that no slow job holds up a quicker one.
    seconds: float
    activity: str


JOBS = {
    "diagnose": Job("inspecting", "checking", 10, "checking the text"),
    "play": Job("playing", "playing", 20, "playing the text"),
    "read_play": Job("playing", "playing", 20, "reading the scenario"),
    "analyse": Job("inspecting", "analysing", 30, "analysing the text"),
    "solidity": Job("inspecting", "playing", 20, "generating the Solidity"),
    # The first of these may have to install solc.
    "replay": Job("testing", "testing", 400, "replaying on the EVM"),
    "verify": Job("testing", "testing", 600, "verifying"),
    "audit": Job("testing", "testing", 600, "auditing"),
}
