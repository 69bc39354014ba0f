"""Fitting a model, and with it taking one document to its record."""
