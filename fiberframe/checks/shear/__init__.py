"""Shear capacity of concrete members. Everything here is in N, mm and MPa, with compression positive."""
