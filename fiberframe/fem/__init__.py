"""Numerics. No files, no printing."""
