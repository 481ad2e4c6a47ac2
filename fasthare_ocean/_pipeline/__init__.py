"""What a child sampler needs. Start at ``call.py``, which follows one call from top to bottom."""
