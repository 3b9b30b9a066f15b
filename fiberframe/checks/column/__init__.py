"""Failure mode and ductility of a cantilever column. Everything here is in N, mm and MPa."""
