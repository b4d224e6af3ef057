"""The project as others get it: from a wheel, from git and on Binder, outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import venv

import pytest

from tests.browser import harness
from tests.support import ROOT

pytestmark = pytest.mark.install


@pytest.fixture
def source(tmp_path):
    litter = shutil.ignore_patterns(".*", "__pycache__", "irg-tutorials", "my-game", "dist")
    return shutil.copytree(ROOT, tmp_path / "source", ignore=litter)


@pytest.fixture
def shell(tmp_path):
    """Runs commands in a new virtual environment."""
    venv.create(tmp_path / "env", with_pip=True)
    path = f"{tmp_path / 'env' / 'bin'}{os.pathsep}{os.environ['PATH']}"
    env = {
        key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "NUMBA"))
    }

    def shell(*command, cwd=tmp_path, status=0):
        done = subprocess.run(
            command, cwd=cwd, env=env | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    shell.path = path
    yield shell
    shutil.rmtree(tmp_path / "env")


def as_wheel(source):
    subprocess.run([sys.executable, "-m", "build"], cwd=source, check=True, capture_output=True)
    return next(source.glob("dist/*.whl")).as_uri()


def as_git(source):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        subprocess.run(["git", *identity, *command], cwd=source, check=True, capture_output=True)
    return f"git+file://localhost{source.as_posix()}"  # Older pip wants a host.


@pytest.mark.cdd
@pytest.mark.parametrize("package", [as_wheel, as_git])
def test_it_installs_without_and_with_cdd(package, source, shell, tmp_path):
    address, exact = package(source), ["iterate", "cournot", "--delta=0.9", "--exact", "--rounds=1"]
    shell("pip", "install", "--no-compile", f"irg-widgets[lab] @ {address}")
    assert "area 1.368" in shell("irg-widgets", "solve", "prisoners_dilemma", "--delta=0.9")
    assert "pip install" in shell("irg-widgets", *exact, status=2)
    assert "190.2" in shell(
        "python",
        "-c",
        "import irg_widgets as i; print(i.Explorer(i.examples.cournot()).wait().solution)",
    )
    with harness.Lab.start(tmp_path, None, [tmp_path / "env/bin/irg-widgets"]) as lab:
        assert len(list(lab.folder.glob("*.ipynb"))) == 6
    shell("pip", "install", "--no-compile", f"irg-widgets[cdd] @ {address}")
    assert "(16, 9)" in shell("irg-widgets", *exact)


@pytest.mark.cdd
def test_the_binder_files_replay(source, shell, tmp_path):
    """repo2docker's steps after apt.txt, whose packages `make test` has installed."""
    shell("pip", "install", "--no-compile", "-r", "binder/requirements.txt", cwd=source)
    shell("./binder/postBuild", cwd=source)
    start = str(source / "binder/start")
    count = (
        "import irg_widgets as irg, cdd.gmp; from numba.core import event\n"
        "with event.install_recorder('numba:compile') as seen: irg.Explorer().wait()\n"
        "print('compiled', len(seen.buffer))"
    )
    assert "compiled 0" in shell(start, "python", "-c", count, cwd=source / "notebooks")

    port = harness.free_port()
    server = [start, "jupyter-lab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    server += [f"--port={port}", f"--ServerApp.root_dir={source}"]
    with harness.serving(server, port, tmp_path / "home", PATH=shell.path, JUPYTER_TOKEN="t"):
        home = f"http://127.0.0.1:{port}"
        with harness.fetch(f"{home}/?token=t") as page:
            assert "notebooks/1-start-here.ipynb" in page.url
        with harness.fetch(f"{home}/api/kernelspecs?token=t") as page:
            assert "python3" in json.load(page)["kernelspecs"]
        with harness.fetch(f"{home}/voila/render/notebooks/explorer.ipynb?token=t") as page:
            assert b"widget-view" in page.read()
