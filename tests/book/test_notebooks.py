"""The chapters as notebooks. nbval runs them; these tests check what it cannot."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted((ROOT / "book").glob("*.ipynb"))


@pytest.mark.parametrize("file", NOTEBOOKS, ids=lambda file: file.stem)
def test_a_notebook_is_clean_and_reads_well_in_jupyterlab(file):
    nbformat.validate(notebook := nbformat.read(file, 4))
    assert not any(cell.get("outputs") for cell in notebook.cells)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert not re.search(r"\{\w+\}`|```\{|:::|^\(.*\)=$", prose, re.MULTILINE)
    solutions = [cell for cell in notebook.cells if "solution" in cell.metadata.get("tags", [])]
    assert all(cell.metadata.jupyter.source_hidden for cell in solutions)
    assert len(solutions) == prose.count("**Exercise")
    if "01" < file.stem < "14":
        assert len(solutions) >= 2
    if "02" < file.stem < "14":
        assert any("widgets." in cell.source for cell in notebook.cells)


@pytest.mark.parametrize(
    ("term", "flipped"), [("+ p.zeta_T", "- p.zeta_T"), ("+ p.zeta_C", "- p.zeta_C")]
)
def test_the_chapters_fail_if_recognition_has_the_wrong_sign(tmp_path, term, flipped):
    rates = shutil.copytree(ROOT / "coevo", tmp_path / "coevo") / "rates.py"
    rates.write_text(rates.read_text().replace(term, flipped))
    for chapter in ("03-continuum", "06-numerics", "07-outcomes"):
        notebook = shutil.copy(ROOT / "book" / f"{chapter}.ipynb", tmp_path)
        nbval = [sys.executable, "-m", "pytest", "-x", "--nbval-lax", "--nbval-current-env"]
        result = subprocess.run(
            [*nbval, notebook], cwd=tmp_path, capture_output=True, text=True
        )
        assert result.returncode == 1
        assert re.search("AssertionError|StepTooLarge|RunStopped", result.stdout)


def test_the_manual_s_cluster_example_runs(tmp_path):
    pytest.importorskip("distributed", reason="needs the dask extra")
    cells = nbformat.read(ROOT / "book" / "experiments.ipynb", 4).cells
    (code,) = re.findall(r"```python\n(.*?)```", "".join(c.source for c in cells), re.DOTALL)
    (script := tmp_path / "cluster.py").write_text(code)
    assert "realisations: 8" in subprocess.check_output([sys.executable, script], text=True)


@pytest.fixture
def lab(tmp_path):
    """A JupyterLab server with its own settings: the address of a chapter in it."""
    shutil.copy(ROOT / "book" / "04-steady-states.ipynb", tmp_path)
    token = secrets.token_hex()
    folders = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    settings = dict.fromkeys(folders, str(tmp_path / ".lab")) | {"JUPYTER_TOKEN": token}
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1",
         "--port=0", "--expose-app-in-browser", "--LabApp.news_url=None",
         "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
         "--LabApp.extension_manager=readonly"],
        cwd=tmp_path,
        env=os.environ | settings,
    )  # fmt: skip
    try:
        while not list(tmp_path.glob(".lab/jpserver-*.html")):
            assert server.poll() is None
            time.sleep(0.2)
        (info,) = tmp_path.glob(".lab/jpserver-*.json")
        address = json.loads(info.read_text())["url"]
        yield f"{address}lab/tree/04-steady-states.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait()


def test_a_slider_changes_the_plot_in_jupyterlab(browser, lab):
    page = browser.new_page(viewport={"width": 1200, "height": 12_000})
    page.set_default_timeout(120_000)
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
    )
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
    picture = page.locator("img.widget-image")
    pixels = "async image => [...await (await fetch(image.src)).bytes()].join()"
    before, address = picture.evaluate(pixels), picture.get_attribute("src")
    page.locator(".noUi-handle").first.press("ArrowLeft")
    expect(picture).not_to_have_attribute("src", address, timeout=60_000)
    assert picture.evaluate(pixels) != before
    assert page.locator(".jp-RenderedMarkdown mjx-container").count() > 10
    assert page.locator("mjx-merror, [data-mime-type$='stderr'], details[open]").count() == 0
    page.close()
