"""Draws Abel's leads over the best peer as a bar chart, in SVG."""

from pathlib import Path

from harness import Row

LABELS, UNIT, BAR, GAP = 90, 80, 16, 12
COLOURS = ("#1f5fa8", "#3f9b8e", "#c98a2b", "#6d94c4", "#86c0b8", "#8a6bb0")


def draw(path: Path, rows: dict[str, dict[str, Row]]) -> None:
    """The rows are by job and then by graph."""
    leads = {job: {graph: float(row["Lead"]) for graph, row in by_graph.items()}
             for job, by_graph in rows.items()}
    parts, top = [], 34
    for job, row in leads.items():
        parts.append(f'<text x="8" y="{top + BAR * len(row) // 2 + 4}">{job}</text>')
        for (graph, lead), colour in zip(row.items(), COLOURS):
            parts.append(f'<rect x="{LABELS}" y="{top}" width="{lead * UNIT:.0f}" '
                         f'height="{BAR - 2}" fill="{colour}"/><text y="{top + 12}" '
                         f'x="{LABELS + lead * UNIT + 5:.0f}">{lead:.1f}× {graph}</text>')
            top += BAR
        top += GAP
    width = LABELS + 110 + UNIT * max(lead for row in leads.values() for lead in row.values())
    path.write_text("\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{top}" '
        'font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>', *parts,
        f'<path d="M{LABELS + UNIT} 26V{top - 6}" stroke="black" stroke-dasharray="3"/>',
        f'<text x="{LABELS + UNIT}" y="18" text-anchor="middle">the best peer</text>',
        "</svg>\n"]), encoding="utf-8")
