"""Variable elimination, for what has a small treewidth."""
