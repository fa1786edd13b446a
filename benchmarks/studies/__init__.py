"""The studies of mechanisms. Each takes a `Lab`, and returns Markdown tables."""
