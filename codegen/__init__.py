"""From the IR to Solidity that an auditor can read beside the text. Python decides; `templates/` lays out."""

from .generate import Solidity, generate

__all__ = ["Solidity", "generate"]
