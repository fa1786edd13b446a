"""Other routing solvers as central planners of a haulswap scenario."""
