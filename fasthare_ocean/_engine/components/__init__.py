"""What the rules on whole components share, and the ladder that gives them turns."""
