"""What goes out: the result file, summaries and figures."""
