"""The commands of the Edit and Design menus and of the Overlays submenu.

Each module returns its menu entries as `Command` records, from which `gui/common/commands.py` makes the Qt
actions. A `show_status` callback writes to the status bar. A `show_outcome` callback also writes to the
read-out panel, where the text stays until the design changes. Start with `edit_commands.py`.
"""
