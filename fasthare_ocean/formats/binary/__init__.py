"""Model files that dimod, NumPy and SciPy write in binary."""
