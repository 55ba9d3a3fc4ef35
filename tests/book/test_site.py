import json
import re
import subprocess
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from coevo.cli import missing_tex

BOOK = Path(__file__).parents[2] / "book"
PAGES = sorted(file.stem for file in BOOK.iterdir() if file.suffix in (".md", ".ipynb"))


def parse(file):
    return BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")


@pytest.mark.parametrize("how", ["from disk, on a phone", "served"])
@pytest.mark.parametrize("name", PAGES)
def test_a_page_renders_offline(page, site, served, name, how):
    width = 1280 if how == "served" else 360
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(f"{served if how == 'served' else site.as_uri()}/book/{name}.html")
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    prose = page.locator("article :is(p, td, h1, h2)").all_inner_texts()
    assert not re.search(r"\$|\\[a-z(\[]", " ".join(prose))
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_menu_opens_on_a_phone(page, site):
    page.set_viewport_size({"width": 360, "height": 800})
    page.goto((site / "index.html").as_uri())
    page.wait_for_url("**/book/index.html")
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-links a[href='teaching.html']").click()
    page.wait_for_url("**/teaching.html")


def test_no_link_is_dead(site):
    pages = {file.resolve(): parse(file) for file in (site / "book").glob("*.html")}
    ids = {file: {tag["id"] for tag in html.select("[id]")} for file, html in pages.items()}
    assert len(pages) == len(PAGES)
    for file, html in pages.items():
        for tag in html.select("[href], [src]"):
            link = urlsplit(tag.get("href") or tag.get("src"))
            if not link.scheme:
                target = (file.parent / unquote(link.path or file.name)).resolve()
                assert target.exists(), (file, tag)
                assert not link.fragment or link.fragment in ids[target], (file, tag)


@pytest.mark.parametrize("name", PAGES)
def test_figures_are_described_solutions_folded_and_kernel_widgets_gone(site, name):
    html = parse(site / "book" / f"{name}.html")
    for image in html.select("article img"):
        assert len(image["alt"].split()) > 5 and image.find_parent("figure").figcaption
    assert html.select(".tag_solution") == html.select("details:not([open]) .tag_solution")
    assert "jupyter.widget" not in str(html) and "mybinder" not in str(html)


def test_the_pdf_is_the_whole_book(coevo_command, book):
    if missing := missing_tex():
        pytest.skip(f"needs the TeX packages {', '.join(missing)}")
    subprocess.run([coevo_command, "build", book, "--pdf"], check=True)
    latex = book / "_build" / "latex"
    text = " ".join(
        " ".join(p.extract_text() for p in PdfReader(latex / "coevo.pdf").pages).split()
    )
    for file in BOOK.glob("[01]*.ipynb"):
        title = json.loads(file.read_text(encoding="utf-8"))["cells"][0]["source"][0]
        assert title.strip("# \n") in text
    assert text.count("A still from the explorer") == 4
    log = (latex / "coevo.log").read_text(encoding="utf-8", errors="replace")
    assert not re.search(r"Missing character|undefined on input|Overfull \\[hv]box \(\d\d", log)
