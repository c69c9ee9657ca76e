import pytest

from tests.hosts import probes
from tests.workbook_files import write_book
from xlrel.hosts.headless import recalculate


@pytest.fixture(autouse=True)
def probe_functions():
    probes.add()
    yield
    probes.remove()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.fixture
def calculate(path):
    return lambda cells, names=None: recalculate(write_book(path, cells, names))
