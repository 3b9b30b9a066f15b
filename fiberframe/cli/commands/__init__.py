"""One module for each command, holding a function `command`. Heavy imports go inside it, to keep --help quick."""
