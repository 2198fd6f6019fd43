"""Scenes and their painting. A scene is plain data, built off the GUI thread, for screen and files alike."""
