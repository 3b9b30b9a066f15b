import pytest

from fiberframe.cli import main


@pytest.fixture
def command(capsys):
    """Run a command, and give its exit status, standard output and standard error."""

    def call(*words):
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return stop.value.code, *capsys.readouterr()

    return call
