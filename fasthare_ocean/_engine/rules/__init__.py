"""One rule a file. A rule proves a step; the graph applies and records it."""
