"""What happens: assembling a machine, running it, and the command line."""
