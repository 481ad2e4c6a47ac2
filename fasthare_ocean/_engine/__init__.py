"""The compiled engine. It works on arrays and knows nothing of dimod or labels."""
