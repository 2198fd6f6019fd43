"""The commands of each menu."""
