"""Compiled hot loops. Arrays in, arrays out, all in SI; nothing here is public."""
