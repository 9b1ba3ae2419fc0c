"""The docs as plain pages of the app, so that they are at hand offline and match its version."""

import re
from itertools import pairwise
from pathlib import Path

from flask import Blueprint, Response, abort, render_template_string, send_from_directory
from markdown_it import MarkdownIt

from spp_frontend import api

manual = Blueprint("manual", __name__, url_prefix="/docs")

_HERE = Path(__file__).parent
_DOCS = _HERE / "docs" if (_HERE / "docs").is_dir() else _HERE.parents[1] / "docs"
"""A wheel has them in this package, and a checkout at its top."""
_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{{ title }} · SPP Explorer</title>
<link rel="icon" href="{{ home }}assets/logo.svg">
<style>
:root { color-scheme: light dark; }
body { max-width: 820px; margin: 24px auto 80px; padding: 0 20px; font: 15px/1.6 system-ui; }
img { max-width: 100%; border: 1px solid #8884; border-radius: 8px; }
table, pre { display: block; overflow-x: auto; border-collapse: collapse; }
th, td { padding: 5px 16px 5px 0; border-bottom: 1px solid #8884; text-align: left; }
pre { padding: 12px; border-radius: 8px; background: #8882; }
a { color: light-dark(#3461d1, #91aeef); }
</style></head>
<body><a href="{{ home }}">SPP Explorer</a> · <a href="tutorial.md">Tutorial</a> ·
<a href="guide.md">Guide</a>{{ body | safe }}</body>
</html>"""


@manual.get("/<name>.md")
def page(name: str) -> str:
    path = next((path for path in _DOCS.glob("*.md") if path.stem == name), None) or abort(404)
    markdown = MarkdownIt("js-default")
    tokens = markdown.parse(path.read_text(encoding="utf-8"))
    for opening, text in pairwise(tokens):
        if opening.type == "heading_open":
            opening.attrSet("id", re.sub(r"[^\w -]", "", text.content).lower().replace(" ", "-"))
    body = markdown.renderer.render(tokens, markdown.options, {})
    return render_template_string(_PAGE, title=tokens[1].content, body=body, home=api.href("/"))


@manual.get("/images/<name>")
def image(name: str) -> Response:
    return send_from_directory(_DOCS / "images", name)
