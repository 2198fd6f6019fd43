"""Arithmetic modulo the prime, compiled and plain, against Python's own integers."""

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from kirigui.rigidity.core.kernels import finite_field
from kirigui.rigidity.jit.entry_points import light_kernel


@light_kernel
def arithmetic(a, b):
    dot = finite_field.dot((a, b, a), (b, b, a))
    fused = finite_field.plus_times(b, a, a)
    return (
        finite_field.plus(a, b),
        finite_field.minus(a, b),
        finite_field.times(a, b),
        finite_field.reciprocal(a),
        dot,
        fused,
    )


@pytest.mark.parametrize("form", [arithmetic, arithmetic.function], ids=["compiled", "plain"])
@example(a=finite_field.PRIME - 1, b=finite_field.PRIME - 1)
@given(a=st.integers(1, finite_field.PRIME - 1), b=st.integers(0, finite_field.PRIME - 1))
def test_field_arithmetic(form, a, b):
    prime = finite_field.PRIME
    assert form(a, b) == (
        (a + b) % prime,
        (a - b) % prime,
        a * b % prime,
        pow(a, -1, prime),
        (a * b + b * b + a * a) % prime,
        (b + a * a) % prime,
    )
