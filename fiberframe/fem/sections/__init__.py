"""Sections: strain plane in; forces and tangent out."""
