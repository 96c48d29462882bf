"""What comes in: scenario files, their units, and the built-in machines."""
