import pytest

from tests.browser import harness


@pytest.fixture(scope="package")
def chromium():
    with harness.browser() as instance:
        yield instance


@pytest.fixture(scope="package")
def lab(tmp_path_factory, chromium):
    with harness.Lab.start(tmp_path_factory.mktemp("lab"), chromium) as started:
        yield started
