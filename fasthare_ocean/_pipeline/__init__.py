"""What a child sampler needs: its structure, an embedding, and translated keywords."""
