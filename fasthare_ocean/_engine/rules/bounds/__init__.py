"""Rules that compare a good state of a whole piece with a bound on all the others."""
