"""The window as a whole: it puts the parts together, and builds its menus from their commands."""
