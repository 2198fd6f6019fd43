"""The program's version: read by the build, and written into results files."""

VERSION = "1.1.0"
