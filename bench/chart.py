"""Draws the benchmark's figures as SVG."""
from html import escape

from cases import BASELINES
from throughput import Row

BARS = {
    "Sluice": ("#1f6feb", "Sluice, validating"),
    "simdjson": ("#8b949e", "simdjson, only parsing"),
    "Boost": ("#b9c0c8", "Boost.JSON, only parsing"),
    "RapidJSON": ("#d29922", "RapidJSON, validating"),
}
LEFT, SPAN, STEP = 190, 440, 20


def chart(rows: list[Row]) -> str:
    shown = [row for row in rows if "RapidJSON" in row.ratios and "," not in row.name]
    groups = [
        (row.name, {"Sluice": row.mb_per_second or 0} | {n: s for n, s in row.rival_mb_per_second.items() if n in BASELINES})
        for row in shown
    ]
    fastest = max(speed for _, speeds in groups for speed in speeds.values())
    parts = ['<text x="12" y="22" font-weight="bold">MB/s on one thread, whole process</text>']
    y = 34
    for name, speeds in groups:
        y += STEP
        parts.append(f'<text x="12" y="{y}" font-weight="bold">{escape(name)}</text>')
        for who, speed in sorted(speeds.items(), key=lambda bar: -bar[1]):
            y += STEP
            width = round(speed / fastest * SPAN)
            colour, label = BARS[who]
            parts.append(
                f'<text x="{LEFT - 8}" y="{y}" text-anchor="end">{label}</text>'
                f'<rect x="{LEFT}" y="{y - 12}" width="{width}" height="15" fill="{colour}"/>'
                f'<text x="{LEFT + width + 6}" y="{y}">{speed:,.0f}</text>'
            )
        y += 8
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="700" height="{y + 10}" font-family="sans-serif" font-size="13">\n'
        '<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )
