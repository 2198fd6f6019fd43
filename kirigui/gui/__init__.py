"""The window, and all else that needs Qt."""
