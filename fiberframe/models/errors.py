"""The two ways in which a request can fail."""


class InputError(ValueError):
    """Input that cannot be used. Each problem reads "key.path: what is wrong; how to mend it"."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class ConvergenceError(RuntimeError):
    """No balanced state was found."""
