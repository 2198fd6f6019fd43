"""Reading and writing every kind of file.

Start with formats.py, the registry from which dialogs, drops and the command line list the formats. `native`
holds kirigui's own files, `importers` reads other tools' patterns, and `exporters` writes files for other
programs and for cutters. open_files.py picks the reader for a file, and disk.py does the reading and the
atomic writing. Bad input raises an `InputError` that names the file and the cause.
"""
