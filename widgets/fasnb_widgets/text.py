"""Sentences on the page. Whatever comes from a user or an error is escaped here."""

import sys
import traceback
from collections.abc import Iterable, Sequence
from html import escape

import ipywidgets as ipw


def paragraph(text: str, kind: str = "line") -> str:
    """Return text as HTML of the class fasnb-`kind`: "help", "note", "refusal" and so on."""
    role = ' role="alert"' if kind in ("refusal", "crash") else ""
    return f'<p class="fasnb-{kind}"{role}>{escape(text)}</p>' if text else ""


def paragraphs(texts: Iterable[str], kind: str = "line") -> str:
    """Return several paragraphs of one kind."""
    return "".join(paragraph(text, kind) for text in texts)


def explain(error: Exception) -> str:
    """Return the sentence for bad input, or else report a fault in the program."""
    return paragraph(str(error), "refusal") if isinstance(error, ValueError) else crash(error)


def crash(error: Exception) -> str:
    """Put a fault's traceback in the server's log, and return a sentence for the page."""
    traceback.print_exception(error, file=sys.__stderr__)
    return paragraph(f"Something went wrong: {type(error).__name__}: {error}", "crash")


def placeholder(widget: object) -> str:
    """Return a view's text form, which a saved notebook shows until its cell is run."""
    return f"<{type(widget).__name__}: a live view. Run this cell in Jupyter to see it.>"


def html(kind: str, value: str = "") -> ipw.HTML:
    """Return an HTML widget of the class fasnb-`kind`."""
    return ipw.HTML(value, _dom_classes=[f"fasnb-{kind}"])


def box(kind: str, children: Iterable[ipw.Widget] = ()) -> ipw.Box:
    """Return a box of the class fasnb-`kind`, which the style sheet lays out."""
    return ipw.Box(list(children), _dom_classes=[f"fasnb-{kind}"])


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return an HTML table."""

    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{row('th', header)}{''.join(row('td', cells) for cells in rows)}</table>"
