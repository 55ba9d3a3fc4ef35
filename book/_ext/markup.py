"""Gives plain notebook Markdown, which JupyterLab renders too, its meaning in the book.

- A paragraph that starts with a bold "Figure" is the caption of the picture above it.
- A code cell tagged ``solution`` goes inside the ``<details>`` above it.
- ``\\tag{3.3}`` numbers an equation as the paper does.
- ``chapter.ipynb#cell-id=name`` links to the cell with that id.
"""

import json
import re
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms import SphinxTransform
from sphinx.transforms.post_transforms import SphinxPostTransform


def _before(node: nodes.Element) -> nodes.Node:
    return node.parent[node.parent.index(node) - 1]


def _cells(doctree: nodes.document) -> list[nodes.container]:
    return [node for node in doctree.findall(nodes.container) if "cell" in node["classes"]]


def attach_captions(doctree: nodes.document) -> None:
    for number, paragraph in enumerate(list(doctree.findall(nodes.paragraph))):
        lead = paragraph.next_node(lambda node: bool(node.astext()))
        if isinstance(lead, nodes.strong) and re.match(r"Figure[ :]", lead.astext()):
            images = list(_before(paragraph).findall(nodes.image))
            if not images:
                continue
            image = images[-1]
            output = image.parent
            output.remove(image)
            if not output.children:
                output.parent.remove(output)
            caption = nodes.caption("", "", *paragraph.children)
            paragraph.replace_self(nodes.figure("", image, caption, ids=[f"picture-{number}"]))


def fold_solutions(doctree: nodes.document) -> None:
    for raw in list(doctree.findall(nodes.raw)):
        if raw.astext().startswith('<details class="solution">'):
            label = r"\par\noindent\textit{Solution.}\nopagebreak"
            raw.parent.insert(raw.parent.index(raw), nodes.raw("", label, format="latex"))
    for cell in _cells(doctree):
        if "tag_solution" in cell["classes"]:
            closing = _before(cell)
            cell.parent.remove(closing)
            cell.parent.insert(cell.parent.index(cell) + 1, closing)


def keep_tags(doctree: nodes.document) -> None:
    # Sphinx wraps maths in "split", where LaTeX allows no tag.
    for maths in doctree.findall(nodes.math_block):
        if r"\tag" in maths.astext():
            maths["nowrap"] = True
            maths[:] = [nodes.Text(rf"\begin{{equation*}}{maths.astext()}\end{{equation*}}")]


def name_cells(doctree: nodes.document, env: BuildEnvironment) -> None:
    if cells := _cells(doctree):
        notebook = json.loads(Path(env.doc2path(env.docname)).read_text(encoding="utf-8"))
        targets = env.metadata[env.docname].setdefault("myst_slugs", {})
        for cell in cells:
            name = notebook["cells"][cell["cell_index"]].get("id", cell["cell_index"])
            target = nodes.target(ids=[f"cell-{name}"])
            cell.parent.insert(cell.parent.index(cell), target)
            targets[f"cell-id={name}"] = (cell.line, f"cell-{name}", name)


class Markup(SphinxTransform):
    default_priority = 400

    def apply(self, **_: object) -> None:
        fold_solutions(self.document)
        keep_tags(self.document)
        name_cells(self.document, self.env)


class Figures(SphinxPostTransform):
    default_priority = 5  # once each output has been reduced to one format

    def run(self, **_: object) -> None:
        attach_captions(self.document)


def setup(app: Sphinx) -> None:
    app.add_transform(Markup)
    app.add_post_transform(Figures)
