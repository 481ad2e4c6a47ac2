"""Finding chains of qubits, and drawing them."""
