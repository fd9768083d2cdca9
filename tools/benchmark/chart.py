"""The bar chart of the docs, as SVG."""

import math
from html import escape

from .report import Table

WIDTH, LEFT, RIGHT, TOP, STEP = 720, 170, 60, 56, 28


def speed_up_chart(summary: Table, machine: str) -> str:
    """One bar for each group, with a line at the speed of the fastest peer."""
    bars = {str(row["group"]): float(row["speed-up"] or 0) for row in summary.rows}
    scale = (WIDTH - LEFT - RIGHT) / math.ceil(max(bars.values(), default=1))
    bottom = TOP + STEP * len(bars)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + 30}" width="{WIDTH}"'
        ' font-family="sans-serif" font-size="14" fill="#1f2328">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        '<text x="12" y="22" font-weight="bold">Speed against the fastest of std.Expr, akarin and cranexpr</text>',
        f'<text x="12" y="41" font-size="12" fill="#59636e">Geometric means. 1920x1080, one thread, {escape(machine)}'
        "</text>",
    ]
    for index, (group, ratio) in enumerate(bars.items()):
        y, length = TOP + STEP * index, round(ratio * scale)
        colour = "#0a3069" if group.startswith("all of") else "#218bff"
        parts += [
            f'<text x="{LEFT - 10}" y="{y + 15}" text-anchor="end">{escape(group)}</text>',
            f'<rect x="{LEFT}" y="{y}" width="{length}" height="20" fill="{colour}"/>',
            f'<text x="{LEFT + length + 6}" y="{y + 15}">{ratio:.1f}x</text>',
        ]
    level = round(LEFT + scale)
    parts += [
        f'<path d="M{level} {TOP - 4}V{bottom + 2}" stroke="#cf222e" stroke-dasharray="4 3"/>',
        f'<text x="{level}" y="{bottom + 18}" font-size="12" fill="#cf222e" text-anchor="middle">fastest peer</text>',
        "</svg>\n",
    ]
    return "\n".join(parts)
