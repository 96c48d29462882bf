"""Cycle counting, S-N curves, and the life laws of shafts and bearings."""
