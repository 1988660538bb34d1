"""Indenture: a compiler from legal contracts to Solidity. The public interface is `indenture.api`."""

__version__ = "0.1.0"
