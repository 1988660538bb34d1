"""What the record of a deployment and that of a factory both begin with."""

from pathlib import Path
from typing import Any

from ...chain.artifact import standard_input_of
from ...chain.live.connection import is_local
from ...chain.live.node import Node
from ...chain.live.records import RECORD_FORMAT
from ...chain.solc_search import SOLC_VERSION
from ...host.files import sha256
from ..compilation import Compilation
from ..version import generator_digest, version


def new_journal(compilation: Compilation, node: Node) -> dict[str, Any]:
    artifact, source = compilation.artifact, compilation.source
    return {
        "format": RECORD_FORMAT,
        "indenture": version(),
        "generator": generator_digest(),
        "chain_id": node.chain_id,
        "rpc": node.name if is_local(node.name) else None,
        "address": None,
        "code_sha256": None,
        "transactions": [],
        "options": compilation.options,
        "source": {
            "name": Path(source.name).name.encode(errors="replace").decode(),
            "language": compilation.program.language,
            "sha256": sha256(source.text.encode()),
            "text": source.text,
            "imports": compilation.neighbours.texts,
        },
        "interface": artifact.solidity.interface,
        "abi": artifact.abi,
        "solc": {"version": SOLC_VERSION, "input": standard_input_of(artifact.solidity)},
    }
