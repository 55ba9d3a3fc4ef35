"""Shapes the PDF: a preface, the contents' parts, tables that fit, and no drawing code."""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx


def _latex(source: str) -> nodes.raw:
    return nodes.raw("", source, format="latex")


def start_parts(app: Sphinx, doctree: nodes.document) -> None:
    for contents in list(doctree.findall(addnodes.toctree)):
        contents.parent.insert(0, _latex(rf"\part{{{contents['caption']}}}"))


def fit(table: nodes.table) -> None:
    """Share the page among a wide table's columns, by the length of their text."""
    rows = [[len(entry.astext()) for entry in row] for row in table.findall(nodes.row)]
    longest = [max(column) for column in zip(*rows, strict=True)]
    if sum(longest) > 90:
        table["classes"] = ["colwidths-given"]
        for column, length in zip(table.findall(nodes.colspec), longest, strict=True):
            column["colwidth"] = min(length, 60) + 16
    for paragraph in list(table.findall(nodes.paragraph)):
        if not paragraph.astext():
            paragraph.parent.remove(paragraph)


def arrange(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "latex":
        return
    # The front page's sections would each become a chapter.
    front = doctree.next_node(nodes.section)
    front.insert(1, _latex(r"\chapter*{Preface}\markboth{}{}"))
    for section in [child for child in front.children if isinstance(child, nodes.section)]:
        heading = _latex(rf"\section*{{{section[0].astext()}}}")
        front.replace(section, [heading, *section.children[1:]])
    for table in doctree.findall(nodes.table):
        fit(table)
    for cell in doctree.findall(nodes.container):
        if "tag_hide-input" in cell["classes"]:
            cell.remove(cell[0])


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", start_parts)
    app.connect("doctree-resolved", arrange)
