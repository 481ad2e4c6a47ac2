"""Rules that read a vertex or an edge and its neighbours."""
