"""Kirigui's own file formats: designs (.kiri), sweep results (.kirisweep) and lessons (.json).

Start with designs.py. The keys are documented in docs/reference/formats.md and must never change. A file
is written with the lowest format version that can hold it, so that older releases can read it.
"""
