"""What the record of a deployment and that of a factory both begin with."""

from pathlib import Path
from typing import Any

from indenture.driver.compilation import Compilation
from indenture.evm.artifact import standard_input_of
from indenture.evm.rpc.connection import is_local
from indenture.evm.rpc.node import Node
from indenture.evm.solc_search import SOLC_VERSION
from indenture.support.files import sha256
from indenture.support.version import generator_digest, version


def record_header(compilation: Compilation, node: Node, format_: int) -> dict[str, Any]:
    artifact = compilation.artifact
    source = compilation.source
    return {
        "format": format_,
        "indenture": version(),
        "generator": generator_digest(),
        "chain_id": node.chain_id,
        "rpc": node.name if is_local(node.name) else None,
        "address": None,
        "code_sha256": None,
        "transactions": [],
        "options": compilation.settings.options,
        "source": {
            "name": Path(source.name).name.encode(errors="replace").decode(),
            "language": compilation.language.name,
            "sha256": sha256(source.text.encode()),
            "text": source.text,
            "imports": compilation.resolver.texts,
        },
        "interface": artifact.solidity.interface,
        "abi": artifact.abi,
        "solc": {"version": SOLC_VERSION, "input": standard_input_of(artifact.solidity)},
    }
