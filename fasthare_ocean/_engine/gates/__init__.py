"""Logic gates and clauses, recovered as small tables of costs."""
