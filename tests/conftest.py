import json
from typing import NamedTuple

import pytest
from hypothesis import settings

import hopscope
from hopscope.cli.main import main
from hopscope.cli.site.builder import write_sample

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    write_sample(folder)
    return folder


@pytest.fixture(scope="session")
def sample_terrain(sample):
    return hopscope.open_terrain(sample)


@pytest.fixture(scope="session")
def sample_links(sample):
    return hopscope.read_links(sample / "links.csv")


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs a command. A fault of ours raises, so that it cannot pass for a refusal."""
    monkeypatch.setenv("HOPSCOPE_DEBUG", "1")

    def run(*args):
        status = main([str(arg) for arg in args])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a tab or a module's fixtures run in one process, in order."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group("tab" if item.get_closest_marker("shared_tab") else item.path.stem))


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time of day, and the test processes must agree on the tests' names."""
    return argname if isinstance(val, bytes) else None
