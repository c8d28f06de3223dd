"""Round values for a chart's axis."""

import math


def ticks(low: float, high: float, most: int) -> list[float]:
    """Round values that enclose the range."""
    rough = max(high - low, 1e-3) / most
    decade = 10 ** math.floor(math.log10(rough))
    step = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= rough)
    first = math.floor(low / step + 0.02)  # a whisker past a tick is not worth another
    last = max(first + 1, math.ceil(high / step - 0.02))
    return [round(index * step, 6) for index in range(first, last + 1)]
