"""Conversion of the few HTML tags in a chart's texts to matplotlib's mathtext, and to plain text."""

import re
from html import unescape

TAGGED = re.compile(r"((?:<(?:i|sub|sup)>[^<]*</(?:i|sub|sup)>)+)")
MATH = {"i": "{%s}", "sub": r"_{\mathrm{%s}}", "sup": r"^{\mathrm{%s}}"}
PLAIN = {"i": "%s", "sub": "_%s", "sup": "^(%s)"}


def _replace_tags(html: str, forms: dict[str, str]) -> str:
    """Replace each <i>, <sub> or <sup> element by its text, put into that tag's %-template in `forms`."""
    return re.sub(r"<(i|sub|sup)>([^<]*)</\1>", lambda match: forms[match[1]] % match[2], html)


def as_plain(html: str) -> str:
    """Convert a chart's HTML to plain text, with subscripts as in "r_c"."""
    return unescape(_replace_tags(html, PLAIN).replace("<br>", " "))


def as_mathtext(html: str, line_break: str = " ") -> str:
    """Convert a chart's HTML to matplotlib's mathtext, with `line_break` in place of each <br>."""
    pieces = TAGGED.split(html.replace("<br>", line_break))
    # Users' text lies between the tags, and must not start or end a formula. Mathtext has no escape for \.
    pieces[::2] = [unescape(text).replace("\\", "\N{SET MINUS}").replace("$", r"\$") for text in pieces[::2]]
    pieces[1::2] = [f"${_replace_tags(tagged, MATH)}$" for tagged in pieces[1::2]]
    return "".join(pieces)
