"""Other tools' patterns: tilings, meshes and cut drawings."""
