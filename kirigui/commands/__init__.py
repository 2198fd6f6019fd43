"""The commands of the command line, one to a module.

Each module has a `run(options)`, which takes the options that `kirigui.cli` parsed, and returns an exit code
or None for success. `console` holds the output code that they share. Start with analyze.py, the simplest.
"""
