"""The workflow as a user runs it: from a built wheel, with a space, an accent and an apostrophe in every path."""

import os
import shutil
import site
import subprocess
import sys
import venv
import zipfile

import pytest

from tests.helpers import ROOT, changed

pytestmark = pytest.mark.xdist_group("workflow")
CAMPAIGNS = ["morgan-1979", "rio-de-ondas", "tailer-1986"]


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """An environment that has the wheel's coilpump, and borrows the libraries of the one that runs the tests."""
    folder = tmp_path_factory.mktemp("wheel") / "pé d'água"
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    venv.create(folder / "env", symlinks=os.name != "nt")
    executable = shutil.which("python", path=folder / "env" / ("Scripts" if os.name == "nt" else "bin"))
    install = ["--python", executable, "install", "--quiet", "--no-deps", "--no-index", *folder.glob("*.whl")]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    (package,) = (folder / "env").rglob("site-packages/coilpump")
    (package.parent / "libraries.pth").write_text("\n".join(site.getsitepackages()))
    return executable, package


@pytest.fixture(scope="module")
def first_run(python, tmp_path_factory):
    folder = tmp_path_factory.mktemp("project") / "ensaio d'verão"
    for command in ("init", "run"):
        subprocess.run([python[0], "-m", "coilpump", command, folder], cwd=folder.parent, check=True)
    return folder


@pytest.fixture
def project(first_run, tmp_path):
    """A finished project of its own, without the slow campaign."""
    folder = shutil.copytree(first_run, tmp_path / "cópia d'um")
    for part in ("data/raw", "results"):
        shutil.rmtree(folder / part / "rio-de-ondas")
    return folder


@pytest.fixture
def run(python):
    def call(folder, *arguments, module=("coilpump", "run", ".")):
        return subprocess.run([python[0], "-m", *module, *arguments], cwd=folder, capture_output=True, encoding="utf-8")

    return call


def stamps(folder):
    return {
        file.relative_to(folder).as_posix(): file.stat().st_mtime_ns for file in folder.rglob("*") if file.is_file()
    }


def remade(run, folder):
    """The campaigns whose results a run writes again."""
    before = stamps(folder / "results")
    assert run(folder).returncode == 0
    return sorted(
        {name.split("/")[0] for name, stamp in stamps(folder / "results").items() if before.get(name) != stamp}
    )


def test_the_wheel_holds_no_tests_or_results(python):
    (wheel,) = next(each for each in python[1].parents if each.name == "pé d'água").glob("*.whl")
    assert {name.split("/")[0].split("-")[0] for name in zipfile.ZipFile(wheel).namelist()} == {"coilpump"}


def test_every_result_is_there_and_a_second_run_does_nothing(first_run, run):
    names = {
        "runs.csv",
        "conditions.csv",
        "fits.csv",
        "tailer.csv",
        "figures",
        "tables",
        "report.html",
        "report.pdf",
        "provenance.json",
    }
    for campaign in CAMPAIGNS:
        extra = {"model.csv", "lab.html"} if campaign == "rio-de-ondas" else set()
        assert {each.name for each in (first_run / "results" / campaign).iterdir()} == names | extra
        sheet = f"data/raw/{campaign}/runs.csv"
        assert (first_run / sheet).read_bytes() == (ROOT / sheet).read_bytes()
    assert "A miss" in (first_run / "results/morgan-1979/report.html").read_text("utf-8")
    assert remade(run, first_run) == []


def test_plain_snakemake_and_its_report(first_run, run, tmp_path):
    assert "Nothing to be done" in "".join(
        vars(run(first_run, "--cores", "2", module=["snakemake"]))[key] for key in ("stdout", "stderr")
    )
    assert run(first_run, "--report", tmp_path / "report.html", module=["snakemake"]).returncode == 0
    assert "flow_vs_speed" in (tmp_path / "report.html").read_text("utf-8")


def test_edits_rerun_what_they_touch(project, run, python):
    old = (project / "results/morgan-1979/runs.csv").read_bytes()
    sheet = project / "data/raw/tailer-1986/runs.csv"
    dated = sheet.stat().st_mtime_ns
    sheet.write_text(changed(sheet.read_text(), "3900", "3800"))
    os.utime(sheet, ns=(dated, dated))  # as a file restored from a backup is
    assert remade(run, project) == ["comparison.html", "tailer-1986"]

    config = project / "config.yaml"
    config.write_text(changed(config.read_text(), "[pdf, png]", "[svg]"))
    assert remade(run, project) == ["morgan-1979", "tailer-1986"]
    assert {each.suffix for each in project.glob("results/*/figures/*_*.*")} == {".svg"}

    module = python[1] / "physics/wheel.py"
    source = module.read_bytes()
    try:
        module.write_bytes(source + b"# An edit.\n")
        assert remade(run, project) == ["comparison.html", "morgan-1979", "tailer-1986"]
    finally:
        module.write_bytes(source)
    assert (project / "results/morgan-1979/runs.csv").read_bytes() == old


def test_a_broken_campaign_does_not_stop_the_others(project, run):
    shutil.copytree(project / "data/raw/tailer-1986", project / "data/raw/-São João's $(x)")
    sheet = project / "data/raw/morgan-1979/runs.csv"
    sheet.write_text(changed(sheet.read_text(), "3697", "36g7"))
    result = run(project)
    assert result.returncode == 2 and "row 2" in result.stderr.splitlines()[-1] and "Traceback" not in result.stderr
    assert (project / "results/-São João's $(x)/report.pdf").exists()
    assert not list(project.glob("results/morgan-1979/*"))


def test_a_killed_run_names_the_command_that_unlocks_it(project, run, python):
    shutil.rmtree(project / "results/tailer-1986")
    line = [python[0], "-m", "coilpump", "run"]
    with subprocess.Popen(
        line, cwd=project, stderr=subprocess.STDOUT, stdout=subprocess.PIPE, start_new_session=True
    ) as job:
        next(each for each in job.stdout if b"Finished jobid" in each)
        os.killpg(job.pid, 9)
    result = run(project)
    assert result.returncode == 2 and "coilpump run . -- --unlock" in result.stderr
    assert run(project, "--", "--unlock").returncode == run(project).returncode == 0
    assert (project / "results/tailer-1986/report.pdf").exists()
