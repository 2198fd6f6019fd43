"""Reading and writing: designs, results, tilings, cut files and tables."""
