"""The wheel, built and installed with no network, works away from the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

from lxml import etree

from clearing_register.domain.values.releases import LIBRARY

ROOT = Path(__file__).parents[1]
LAYERS = ("domain", "projections", "adapters")
PLUG_IN = "pytest_clearing_register.py"
PIP = (sys.executable, "-m", "pip", "--disable-pip-version-check", "--no-cache-dir")
OFFLINE = ("--no-index", "--no-deps")


def run(*line, cwd):
    environment = {
        name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "CLEARING_REGISTER_STORE")
    }
    done = subprocess.run(line, cwd=cwd, env=environment, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
    return done.stdout


def source_files():
    """What git tracks, or in an unpacked archive whatever is there."""
    if (ROOT / ".git").exists():
        return set(run("git", "ls-files", *LAYERS, cwd=ROOT).decode().splitlines())
    found = (path for layer in LAYERS for path in (ROOT / layer).rglob("*"))
    return {path.relative_to(ROOT).as_posix() for path in found if path.is_file() and path.suffix != ".pyc"}


def build(folder, sources):
    for name in (*sources, PLUG_IN, "pyproject.toml", "README.md"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    run(*PIP, "wheel", *OFFLINE, "--no-build-isolation", "--wheel-dir", "dist", ".", cwd=folder)
    (wheel,) = (folder / "dist").iterdir()
    return wheel


def install(wheel, folder):
    """A new environment borrows our dependencies. A plain path does not bring the editable install with it."""
    venv.create(folder, symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", vars={"base": str(folder), "platbase": str(folder)})
    run(*PIP, "--python", folder, "install", *OFFLINE, "--no-compile", wheel, cwd=folder)
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return Path(paths["scripts"], "clearing-register")


HOSTS_TESTS = """
import sys
import pytest

def test_something_else():
    assert not {"clearing_register", "freezegun", "pydantic"} & sys.modules.keys()

def test_by_default(clearing_scenario):
    assert clearing_scenario.state.member("ALFAK").status == "active"

@pytest.mark.clearing_scenario("2031-01-06 09:00", rulebook="spb")
def test_as_marked(clearing_scenario):
    assert (clearing_scenario.today.year, clearing_scenario.register.rulebook) == (2031, "spb")

def test_afterwards():
    import datetime
    assert datetime.datetime.__name__ == "datetime"
"""


def test_the_wheel_holds_every_source_file_and_runs_the_demo_a_real_store_and_the_plug_in(tmp_path):
    sources = source_files()
    wheel = build(tmp_path / "source", sources)
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == {PLUG_IN, *(f"clearing_register/{name}" for name in sources)}

    program = install(wheel, tmp_path / "environment")
    shutil.rmtree(tmp_path / "source")
    (tmp_path / "test_host.py").write_text(HOSTS_TESTS)
    tests = ("-m", "pytest", "--strict-markers", "test_host.py")
    assert b"4 passed" in run(program.with_name("python"), *tests, cwd=tmp_path)
    where = "import clearing_register.domain as domain; print(domain.__file__)"
    assert str(tmp_path) in run(program.with_name("python"), "-c", where, cwd=tmp_path).decode()

    def operator(line):
        return run(program, *line.split(), cwd=tmp_path)

    assert operator("--version").split()[-1].decode() == LIBRARY, "journal entries must name this release"
    operator("demo")
    assert list((tmp_path / "demo-output").rglob("*CLR82*.xml"))

    message = "02.03.24\t1\tALFAK\tITSCP\tTCA_REGISTER\t1\r\nALFAK\tCCPSD\t\tOWN1\tp\tY\t\t\t\t\t\t\t\r\n\r\n"
    (tmp_path / "TCA_REGISTER_1.txt").write_bytes(message.encode())
    operator("--store real.db init")
    operator(
        "--store real.db register-member --member ALFAK --name Alfa --identification TIN180340021791 --country 398"
    )
    operator("--store real.db submit TCA_REGISTER_1.txt")
    assert b"\t0\tOK\t" in (tmp_path / "ANSWER_TCA_REGISTER_1.txt").read_bytes()
    report = etree.fromstring(operator("--store real.db report CLR20 --member ALFAK --format xml"))
    assert report.xpath("//CLEARING_ACC/@ClrAccCode") == ["OWN1"]
