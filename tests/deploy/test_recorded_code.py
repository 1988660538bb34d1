"""The weaker check of recorded code passes only if it has tested something."""

import pytest

from indenture.driver.compilation import compile_source
from indenture.evm.artifact import standard_input_of
from indenture.evm.solc_search import SOLC_VERSION
from indenture.support.source import Source
from indenture.verify.recorded_code import MismatchError, RecordedCode, check_code

NEVER_STARTS = """DECLARE Role IS ONE OF Seller
DECLARE Act IS ONE OF deliver
@export
GIVEN weeks IS A NUMBER
sale MEANS PARTY Seller MUST deliver WITHIN 7 / (weeks - weeks)
"""


@pytest.mark.toolchain
def test_code_that_never_starts_does_not_pass():
    compilation = compile_source(Source("sale.l4", NEVER_STARTS))
    artifact = compilation.artifact
    recorded = RecordedCode(
        version="0.0.1",
        generator="0" * 64,
        interface=artifact.solidity.interface,
        abi=artifact.abi,
        solc_version=SOLC_VERSION,
        solc_input=standard_input_of(artifact.solidity),
    )

    def has_other_bytes(_, check):
        if check == "exact":
            raise MismatchError("other bytes")

    with pytest.raises(MismatchError, match="never starts"):
        check_code(recorded, compilation, has_other_bytes)
