"""What every part of the window uses: commands, workers, the theme and small widgets."""
