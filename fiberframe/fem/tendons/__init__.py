"""Tendons: their paths, friction at deviators, stressing, and bond after grouting."""
