"""Shapes the PDF: a preface, the contents' parts, and no drawing code."""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx


def _latex(source: str) -> nodes.raw:
    return nodes.raw("", source, format="latex")


def start_parts(app: Sphinx, doctree: nodes.document) -> None:
    for contents in list(doctree.findall(addnodes.toctree)):
        contents.parent.insert(0, _latex(rf"\part{{{contents['caption']}}}"))


def arrange(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "latex":
        return
    # The front page's sections would each become a chapter.
    front = doctree.next_node(nodes.section)
    front.insert(1, _latex(r"\chapter*{Preface}"))
    for section in [child for child in front.children if isinstance(child, nodes.section)]:
        heading = _latex(rf"\section*{{{section[0].astext()}}}")
        front.replace(section, [heading, *section.children[1:]])
    for cell in doctree.findall(nodes.container):
        if "tag_hide-input" in cell["classes"]:
            cell.remove(cell[0])


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", start_parts)
    app.connect("doctree-resolved", arrange)
