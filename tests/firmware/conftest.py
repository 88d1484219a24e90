import pytest
from emulator.image import Image
from harness import ros  # noqa: F401


@pytest.fixture(scope="session")
def image():
    return Image()
