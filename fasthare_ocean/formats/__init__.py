"""Read a model from any of the file formats that QUBO and Max-Cut instances come in."""

from ._read import ModelFile, read_model

__all__ = ["ModelFile", "read_model"]
