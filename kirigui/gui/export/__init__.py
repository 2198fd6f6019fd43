"""Files that are painted."""
