"""Stands in for the browser: reads the markup that widgets hold, and sends their requests."""

import html
import re

from fasnb_widgets.browser import Heading, Markup


def markups(widget):
    if isinstance(widget, Markup):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from markups(child)


def source(widget):
    return "".join(each.html for each in markups(widget))


def text(widget):
    """Return the words on the page."""
    return html.unescape(re.sub(r"<[^>]*>", "", source(widget)))


def ask(widget, key, *arguments, gesture=None, buffers=()):
    """Send a request to the first part of a widget that takes it, and return the reply."""
    part = next(each for each in markups(widget) if key in each.handlers or key in each._asks)
    replies = []
    part.send = lambda reply, data=(None,): replies.append(reply | {"data": data[0]})
    request = {"id": 0, "ask": key, "arguments": arguments, "gesture": gesture}
    part._handle_custom_msg(request, list(buffers))
    del part.send
    return replies[0]


def put_on_page(widget, present=True):
    for heading in [each for each in markups(widget) if isinstance(each, Heading)]:
        assert "error" not in ask(heading, "place", "page", "place", present)
