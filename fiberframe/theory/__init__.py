"""Reference solutions that use none of the frame solver's elements, transforms or assembly."""
