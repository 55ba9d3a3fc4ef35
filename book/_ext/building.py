"""Settings that depend on the build: when chapters rerun, and where the repository is."""

import os
import shutil
from hashlib import sha256
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

import coevo


def fingerprint() -> str:
    """Return a name that changes with the package's source and with any installed version."""
    digest = sha256()
    for file in sorted(Path(coevo.__file__).parent.glob("*.py")):
        digest.update(file.read_bytes())
    digest.update(repr(sorted(f"{d.name} {d.version}" for d in distributions())).encode())
    return digest.hexdigest()[:16]


def choose_cache(app: Sphinx, config: Config) -> None:
    """Reuse a chapter's outputs only if the code that made them is unchanged."""
    cache = Path(app.outdir).parent / "outputs" / fingerprint()
    if not cache.exists():
        shutil.rmtree(cache.parent, ignore_errors=True)
    config.nb_execution_cache_path = str(cache)


def link_repository(app: Sphinx, config: Config) -> None:
    """Add the source and Binder buttons when GitHub Actions says where the book lives."""
    if repository := os.environ.get("GITHUB_REPOSITORY"):
        server = os.environ.get("GITHUB_SERVER_URL", "https://github.com")
        config.html_theme_options.update(
            repository_url=f"{server}/{repository}",
            repository_branch=os.environ.get("GITHUB_REF_NAME", "main"),
            use_repository_button=True,
            use_source_button=True,
            launch_buttons={
                "binderhub_url": "https://mybinder.org",
                "notebook_interface": "jupyterlab",
            },
        )


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Thebe is unused, and its scripts throw an error on every page."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]


def setup(app: Sphinx) -> None:
    # The chapters' kernels inherit these.
    os.environ["COEVO_NO_PROGRESS"] = "1"
    os.environ.pop("MPLBACKEND", None)  # any other back end would leave the figures out
    os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")  # joblib tidying up
    app.connect("config-inited", choose_cache)
    app.connect("config-inited", link_repository, priority=100)
    app.connect("html-page-context", drop_thebe, priority=900)
