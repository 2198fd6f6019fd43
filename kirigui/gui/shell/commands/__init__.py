"""The commands that concern the whole window: files, exports, the view, the theme and the command search.

`design_menus.py` assembles the editor's commands into menus, and `recovery_offer.py` offers to restore work
after a crash. Start with `file_commands.py`.
"""
