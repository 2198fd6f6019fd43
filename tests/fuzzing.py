"""Helpers for property tests of files.

The strategies make inputs that are nearly right, which reach much deeper into a reader than random ones.
"""

import copy

from hypothesis import strategies as st

numbers = st.integers(-2, 12) | st.sampled_from([10**6, 2**31, 2**63, -(2**63), 10**30]) | st.floats()
words = st.text(max_size=4) | st.sampled_from(["angle", "exact", "one-wave", "tiling", "triangle", "least"])
values = st.recursive(
    st.none() | st.booleans() | numbers | words,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(words, inner, max_size=2),
    max_leaves=5,
)


def _places(value):
    """Yield the container and the key of every value in parsed JSON, at any depth."""
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


@st.composite
def mutated_json(draw, sample):
    """Draw a copy of the parsed JSON `sample` with one value, at any depth, replaced or removed."""
    changed = copy.deepcopy(sample)
    places = list(_places(changed))
    holder, key = places[draw(st.integers(0, len(places) - 1))]
    if draw(st.integers(0, 4)):
        holder[key] = draw(numbers | values)
    else:
        del holder[key]
    return changed


@st.composite
def damaged_text(draw, text):
    """Draw a copy of `text` with characters inserted or removed at one place, or with its end cut off."""
    start = draw(st.integers(0, len(text)))
    insertion = draw(st.text('0123456789 ,.;-e\n"[]{}#x\t', max_size=5))
    return text[:start] + insertion + text[start + draw(st.sampled_from([0, 1, 3, 20, len(text)])) :]
