"""An exact preprocessor for quantum annealing."""
