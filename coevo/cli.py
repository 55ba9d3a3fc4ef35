"""The ``coevo`` command: get a copy of the book, and build one."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from coevo._version import __version__

CONTENTS = ("book", "_config.yml", "_toc.yml")

# Debian's and Ubuntu's packages, each with a program or a TeX file that shows it is there.
TEX_PROGRAMS = {"latexmk": "latexmk", "texlive-xetex": "xelatex"}
TEX_FILES = {
    "texlive-latex-extra": "tabulary.sty",
    "texlive-fonts-recommended": "pzdr.tfm",
    "fonts-freefont-otf": "FreeSerif.otf",
    "tex-gyre": "tgtermes.sty",
}


def write_book(folder: Path) -> None:
    """Copy the chapters into a folder that is new or empty."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise FileExistsError(
            f"{folder} already exists, and was left alone. Name a new folder."
        )
    package = Path(__file__).parent
    source = package / "_book" if (package / "_book").is_dir() else package.parent
    if (source / "book").resolve() in folder.resolve().parents:
        raise OSError(f"{folder} is inside the book itself. Name a folder outside it.")
    clutter = shutil.ignore_patterns("__pycache__", ".ipynb_checkpoints")
    shutil.copytree(source / CONTENTS[0], folder / CONTENTS[0], ignore=clutter)
    for name in CONTENTS[1:]:
        shutil.copyfile(source / name, folder / name)


def missing_tex() -> list[str]:
    """Return the TeX packages that the PDF needs and this system lacks."""

    def has(file: str) -> bool:
        if not shutil.which("kpsewhich"):
            return False
        return subprocess.run(["kpsewhich", file], capture_output=True).returncode == 0

    programs = [name for name, program in TEX_PROGRAMS.items() if not shutil.which(program)]
    return programs + [name for name, file in TEX_FILES.items() if not has(file)]


def build(folder: Path, *, pdf: bool = False) -> Path:
    """Run the chapters and render them, with warnings as errors. Return the file to open."""
    if not all((folder / name).exists() for name in CONTENTS):
        raise FileNotFoundError(f"{folder} holds no book. Write one with: coevo book DIR")
    if pdf and (missing := missing_tex()):
        raise FileNotFoundError(
            "The PDF needs TeX packages that are missing. On Debian or Ubuntu, run:\n"
            f"  sudo apt-get install --no-install-recommends {' '.join(missing)}"
        )
    folder = folder.resolve()
    jupyter_book = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    options = ["--all", "-W", "--keep-going", "--builder", "latex" if pdf else "html"]
    subprocess.run([*jupyter_book, "build", str(folder), *options], check=True)
    if not pdf:
        return folder / "_build" / "html" / "index.html"
    latex = folder / "_build" / "latex"
    latexmk = ["latexmk", "-gg", "-pdf", "-silent", "-halt-on-error", "coevo.tex"]
    subprocess.run(latexmk, cwd=latex, check=True)
    return latex / "coevo.pdf"


def main(arguments: list[str] | None = None) -> None:
    """Run the command line."""
    parser = argparse.ArgumentParser(prog="coevo", description="The book's command line.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    book = commands.add_parser(
        "book", help="write the chapters to a new folder, and build them"
    )
    book.add_argument("folder", type=Path, metavar="DIR")
    book.add_argument("--no-build", action="store_true", help="only write the chapters")
    rebuild = commands.add_parser("build", help="build the book in a folder")
    rebuild.add_argument("folder", type=Path, metavar="DIR", nargs="?", default=Path())
    rebuild.add_argument("--pdf", action="store_true", help="make a PDF instead of the site")
    options = parser.parse_args(arguments)
    try:
        folder = options.folder.expanduser()
        if options.command == "book":
            write_book(folder)
            print(f"The chapters are in {folder / 'book'}", flush=True)
            if options.no_build:
                return
        print(f"Open {build(folder, pdf=options.command == 'build' and options.pdf)}")
    except OSError as error:
        sys.exit(f"coevo: {error}")
    except subprocess.CalledProcessError:
        sys.exit("coevo: the build failed. The cause is in the messages above.")
