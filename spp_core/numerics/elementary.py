"""A logarithm and an exponential without branches or library calls, so that loops vectorise.

Both are good to about 1e-13, and several times faster than libm's inside a loop.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from spp_core.numerics.compiled import INTERPRETED, inlined

_LN2 = 0.6931471805599453
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_ONE_BITS = 0x3FF0000000000000


def _reinterpreting(source: Any, target: Any) -> Any:
    if INTERPRETED:
        return lambda value: np.array(value, source.name).view(target.name).item()

    def cast(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return intrinsic(lambda typing_context, value: (target(source), cast))


_bits_of = _reinterpreting(types.float64, types.int64)
_float_of = _reinterpreting(types.int64, types.float64)


@intrinsic
def _count_bits(typing_context: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


bit_count: Any = (lambda word: int(word).bit_count()) if INTERPRETED else _count_bits
signed: Any = np.int64
"""In a kernel, `int` leaves an unsigned number unsigned."""


@inlined
def log(value: float) -> float:
    """For a positive, finite value: 2 atanh((m - 1) / (m + 1)) of its mantissa m."""
    bits = _bits_of(value)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = _float_of(bits - (exponent << 52))
    s = (mantissa - 1) / (mantissa + 1)
    z = s * s
    tail = 1 / 7 + z * (1 / 9 + z * (1 / 11 + z * (1 / 13 + z * (1 / 15))))
    return exponent * _LN2 + 2 * s * (1 + z * (1 / 3 + z * (1 / 5 + z * tail)))


@inlined
def exp(value: float) -> float:
    """For a value of at most 0. Zero below -700."""
    clipped = value if value > -700.0 else -700.0
    exponent = int(clipped * (1 / _LN2) - 0.5)
    r = clipped - exponent * _LN2
    tail = 1 / 720 + r * (
        1 / 5040 + r * (1 / 40320 + r * (1 / 362880 + r * (1 / 3628800 + r * (1 / 39916800))))
    )
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * tail)))))
    return series * _float_of(_ONE_BITS + (exponent << 52)) if value > -700.0 else 0.0
