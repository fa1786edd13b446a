"""Runs, stores, checks and tabulates the solves of the routing benchmark."""
