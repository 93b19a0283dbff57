import pytest


@pytest.fixture
def saved(tmp_path):
    """Makes a file of text or bytes, or lets a function write it."""

    def save(content, name="file.txt"):
        path = tmp_path / name
        if callable(content):
            content(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
