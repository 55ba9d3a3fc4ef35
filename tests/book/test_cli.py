import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from coevo.cli import main

ROOT = Path(__file__).parents[2]


def test_no_build_only_writes_the_chapters(coevo_command, tmp_path):
    subprocess.run([coevo_command, "book", "new", "--no-build"], cwd=tmp_path, check=True)
    assert set(os.listdir(tmp_path / "new")) == {"book", "_config.yml", "_toc.yml"}
    for file in (ROOT / "book").glob("*.ipynb"):
        assert (tmp_path / "new" / "book" / file.name).read_bytes() == file.read_bytes()


def test_a_student_s_work_is_never_overwritten(tmp_path):
    (notes := tmp_path / "_toc.yml").write_text("mine")
    for target in (tmp_path, notes):
        with pytest.raises(SystemExit, match="left alone"):
            main(["book", str(target), "--no-build"])
    assert list(tmp_path.iterdir()) == [notes] and notes.read_text() == "mine"


def test_missing_tex_packages_are_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(SystemExit, match=r"install .*latexmk texlive-xetex"):
        main(["build", str(ROOT), "--pdf"])


def test_building_needs_a_book(tmp_path):
    with pytest.raises(SystemExit, match="holds no book"):
        main(["build", str(tmp_path)])


def test_a_rebuild_shows_a_changed_package_and_the_repository_and_fails_on_an_error(tmp_path):
    main(["book", str(folder := tmp_path / "small"), "--no-build"])
    (folder / "_toc.yml").write_text("format: jb-book\nroot: book/index\n")
    notebook = nbformat.read(folder / "book" / "index.ipynb", 4)
    notebook.cells = [
        nbformat.v4.new_markdown_cell("# Title\n\n- **Figure 1** has no picture here."),
        nbformat.v4.new_code_cell("import coevo\nprint('marker', 1 / coevo.MARKER)"),
    ]
    nbformat.write(notebook, folder / "book" / "index.ipynb")
    package = shutil.copytree(ROOT / "coevo", tmp_path / "coevo")

    def build(marker, repository=""):
        with (package / "__init__.py").open("a") as source:
            source.write(f"MARKER = {marker}\n")
        subprocess.run(
            [sys.executable, "-c", "from coevo.cli import main; main()", "build", folder],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(tmp_path), "GITHUB_REPOSITORY": repository},
            check=True,
        )
        return (folder / "_build" / "html" / "book" / "index.html").read_text(encoding="utf-8")

    first, second = build(2), build(4, "owner/name")
    assert "marker 0.5" in first and "marker 0.25" in second
    for button in ("mybinder.org/v2/gh/owner/name/", "github.com/owner/name/blob/"):
        assert button in second and button not in first
    with pytest.raises(subprocess.CalledProcessError):
        build(0)
