"""From a phrase to its node: a graph's names, their senses, and parts of names."""
