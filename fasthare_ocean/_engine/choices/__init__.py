"""A component as a cost function network: branch and bound under its linear relaxation."""
