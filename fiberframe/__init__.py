"""Nonlinear analysis of reinforced and prestressed concrete frames."""
