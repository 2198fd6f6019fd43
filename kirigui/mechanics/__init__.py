"""Finite motions: poses, dragging, and the projection that keeps the links closed."""
