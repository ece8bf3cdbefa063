import pytest

from hopscope.cli.site.builder import build_site
from support.chromium import launched, static_server
from support.site_driver import Site


@pytest.fixture(scope="session")
def site_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("www") / "tools" / "hopscope"
    build_site(folder, print)
    return folder


@pytest.fixture(scope="session")
def browser_and_address(site_folder):
    with static_server(site_folder.parents[1]) as address, launched() as browser:
        yield browser, f"{address}/tools/hopscope/"


@pytest.fixture(scope="session")
def running_site(browser_and_address):
    site = Site(*browser_and_address)
    site.open("?workers=2")
    yield site
    site.page.context.close()


@pytest.fixture(scope="module")
def site(browser_and_address, request):
    """Python takes seconds to start. So a module's tests share a tab, as do all modules marked `shared_tab`."""
    if request.node.get_closest_marker("shared_tab"):
        site = request.getfixturevalue("running_site")
        site.new_project()
        yield site
    else:
        site = Site(*browser_and_address)
        yield site
        site.page.context.close()


@pytest.fixture(autouse=True)
def no_faults_and_no_other_origin(site):
    yield
    faults, site.faults[:] = list(site.faults), []
    assert not faults
    assert all(url.startswith((site.address, "data:", "blob:", "file:")) for url in site.requests)
