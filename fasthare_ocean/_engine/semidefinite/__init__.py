"""The semidefinite relaxation of Max-Cut, and the searches under it."""
