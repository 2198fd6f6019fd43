"""Running sweeps and looking at them: the sweep panel, plots, the table and watched runs."""
