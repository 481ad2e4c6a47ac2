"""The cycle relaxation of Max-Cut, for sparse components."""
