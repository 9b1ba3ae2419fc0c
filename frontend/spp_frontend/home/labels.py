"""What the form calls each reading option and each of its choices."""

COLUMNS = ("source", "target", "value")
LABELS = {
    "kind": "Kind of network",
    "sheet": "Sheet",
    "header": "First row",
    "source": "Source column",
    "target": "Target column",
    "value": "Value column",
    "time": "Time column",
    "threshold": "Least weight to keep",
    "top": "Keep the best-linked nodes",
    "strongest": "Strongest links to keep",
    "layout": "A row holds",
    "separator": "Separator, such as ; or tab",
    "decimal": "Decimal mark",
    "dates": "Dates",
    "skip": "Lines to skip at the top",
    "encoding": "Text encoding",
    "signs": "Signed numbers",
}
CHOICES = {
    "kind": {kind: kind.capitalize() for kind in ("directed", "undirected", "bipartite")},
    "header": {"true": "Names the columns", "false": "Is data"},
    "layout": {
        "edges": "One link",
        "matrix": "A row of a matrix",
        "neighbours": "A node and its neighbours",
        "sif": "A node, a type, neighbours",
        "lists": "A node, and a list in one cell",
        "together": "A list of nodes that are all linked",
    },
    "decimal": {"point": "Point", "comma": "Comma"},
    "dates": {"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"},
    "signs": {"true": "Negative or positive type"},
}
