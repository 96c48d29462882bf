"""The engineering: parts, processes, materials and life laws, all in SI."""
