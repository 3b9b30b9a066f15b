"""What the engineer describes: immutable, validated data."""
