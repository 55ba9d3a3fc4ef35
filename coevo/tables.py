"""Small tables for a notebook's display."""

from collections.abc import Iterable, Sequence
from html import escape


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table of plain text, with every cell escaped."""

    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"


class Table:
    """A table whose cells are Markdown, so that it can hold maths and links, and print."""

    def __init__(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self.lines = [header, ["---"] * len(header), *rows]

    def __repr__(self) -> str:
        return "\n".join(f"| {' | '.join(map(str, cells))} |" for cells in self.lines)

    _repr_markdown_ = __repr__
