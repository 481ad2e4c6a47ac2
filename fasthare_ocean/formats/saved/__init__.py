"""What this package writes, and reads back: reductions, reduced models and samples."""
