"""A chart's few HTML tags, as matplotlib's mathtext and as plain text."""

import re
from html import unescape

TAGGED = re.compile(r"((?:<(?:i|sub|sup)>[^<]*</(?:i|sub|sup)>)+)")
MATH = {"i": "{%s}", "sub": r"_{\mathrm{%s}}", "sup": r"^{\mathrm{%s}}"}
PLAIN = {"i": "%s", "sub": "_%s", "sup": "^(%s)"}


def _without_tags(html: str, forms: dict[str, str]) -> str:
    return re.sub(r"<(i|sub|sup)>([^<]*)</\1>", lambda match: forms[match[1]] % match[2], html)


def as_plain(html: str) -> str:
    return unescape(_without_tags(html, PLAIN).replace("<br>", " "))


def as_mathtext(html: str, line_break: str = " ") -> str:
    pieces = TAGGED.split(html.replace("<br>", line_break))
    # Users' text lies between the tags, and must not start or end a formula. Mathtext has no escape for \.
    pieces[::2] = [unescape(text).replace("\\", "\N{SET MINUS}").replace("$", r"\$") for text in pieces[::2]]
    pieces[1::2] = [f"${_without_tags(tagged, MATH)}$" for tagged in pieces[1::2]]
    return "".join(pieces)
