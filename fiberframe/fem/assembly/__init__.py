"""The tangent stiffness: inner nodes condensed along each chain, then the joints solved as a band."""
