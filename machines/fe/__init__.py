"""Finite elements for turned parts. Needs the `fe` extra."""
