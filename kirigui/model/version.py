"""The program's version, which the build reads and results files record."""

VERSION = "1.1.0"
