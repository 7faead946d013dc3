import pytest


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes, and give the path."""

    def save(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def refusal():
    """The message with which a reader refuses a file."""

    def refuse(reader, *arguments, **options):
        with pytest.raises(ValueError) as caught:
            reader(*arguments, **options)
        return str(caught.value)

    return refuse
