"""All that makes the grown graph: terms, their senses, labels and edges, and writing it."""
