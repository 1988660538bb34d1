"""The IR's two stable forms. Both outlive a release, so version 1 of each never changes.

**The stored form** keeps a lowered contract in a deployment record. `encode_contract` gives JSON data:

    {"version": 1, "nodes": [["role", "Buyer", "2:14-2:19", true], ..., ["contract", "Escrow", [0, 1], ...]]}

A row is one node: its kind, then its fields in the order that `schema.py` gives. A field that is a node holds the
index of an earlier row, so the JSON is flat however deep the contract is. Equal nodes share a row, and the last row is
the contract. A number may need 128 bits, so a constant's is written as a string. The form keeps everything but the
optimiser's marks and the source text, which a record already has and hands to `decode_contract`.

**The signed form** is the text that is hashed, with the source, into what parties sign. `signed_text` writes it from
the rows of the stored form. It leaves out what the source text or the chain already fixes, so it cannot be read back.

Only `schema.py` knows the IR's classes. When a node is renamed, split or merged, change how the schema maps it, and
leave the rows as they are. A node that version 1 cannot express needs a version 2, beside version 1.
"""

from .decoder import decode_contract
from .encoder import encode_contract
from .rows import EncodingError
from .signed import signed_text

__all__ = ["EncodingError", "decode_contract", "encode_contract", "signed_text"]
