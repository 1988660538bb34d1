import os

import pytest

from indenture import api
from support.drafts import stipula


@pytest.mark.toolchain
def test_a_failed_write_leaves_the_earlier_build_whole(drafts, monkeypatch):
    out = drafts.folder / "out"
    drafts.build(stipula("@S A : f { } => @S"), out=out)
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    changed = stipula("@S A : g { } => @S")
    drafts.build(changed)  # So that only the outputs remain to be written.

    results = iter([None, OSError(28, "No space left on device")])

    def fsync(_descriptor):
        if failure := next(results):
            raise failure

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(api.UsageError, match="No space left on device"):
        drafts.build(changed, out=out)
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before
