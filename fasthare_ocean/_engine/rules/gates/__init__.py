"""The rule on models that are built from logic gates and clauses."""
