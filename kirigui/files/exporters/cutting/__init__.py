"""From a linked design to paths that a cutter can follow."""
