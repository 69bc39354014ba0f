"""`raks info`."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from mapping_pipeline.cli.console import printable


def command(
    graph: Annotated[
        Path | None,
        Argument(
            help="A folder from `raks build`, a run, or science, cso, mesh or nasa. "
            "Default: cso, followed by the list of those four."
        ),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    verify: Annotated[
        bool, Option("--verify", help="Read every file through and compare its checksum.")
    ] = False,
    list_only: Annotated[
        bool, Option("--list", help="Only list the graphs that open by name; fetch nothing.")
    ] = False,
) -> None:
    """Show a graph's size, mean hop distance and origin."""
    from raks.errors import RaksError
    from raks.graph.catalogue import GraphUnavailableError, open_graph
    from raks.graph.catalogue.cached import list_graphs

    if list_only:
        if graph or verify:
            raise RaksError("--list takes no graph and no --verify; give one or the other")
        print(json.dumps(list_graphs()) if as_json else _listing(list_graphs()))
        return
    also_list = graph is None and not as_json
    try:
        opened = open_graph(graph)
    except GraphUnavailableError:
        if also_list:
            print(_listing(list_graphs()), flush=True)
        raise
    if verify:
        opened.verify()
    print(json.dumps(opened.info()) if as_json else printable(describe(opened.info())))
    if also_list:
        print("\n" + _listing(list_graphs()))


def _listing(graphs: list[dict[str, Any]]) -> str:
    lines = ["Graphs by name, for --graph:"]
    for graph in graphs:
        state = "cached" if graph["cached"] else f"not cached, {graph['download_mb']} MB to fetch"
        size = f"{graph['nodes']:,} nodes, {graph['edges']:,} edges"
        lines.append(f"{graph['name']:<13}{graph['subject']}: {size}; {state}")
        lines += [f"{'':<15}{credit}" for credit in graph["credit"].split("; ")]
    return "\n".join(lines)


def describe(info: dict[str, Any]) -> str:
    """A graph's figures as aligned lines."""
    deviation = info["mean_hops_deviation"]
    origin = "given" if deviation is None else f"sampled, deviation {deviation:.2f}"
    rows = [("name", info["name"])]
    rows += [(name, f"{info[name]:,}") for name in ("nodes", "edges", "relations", "aliases")]
    rows += [
        ("mean hops", f"{info['mean_hops']:.2f} ({origin})" if info["edges"] else ""),
        ("size", f"{info['bytes'] / 2**20:,.1f} MiB"),
        ("sources", ", ".join(info["sources"])),
        *(("skipped", f"{reason}: {count:,}") for reason, count in info["skipped"].items()),
        ("credit", info["credit"]),
        ("fingerprint", info["fingerprint"]),
        ("path", info["path"]),
    ]
    text = "\n".join(f"{name:<13}{value}" for name, value in rows if value)
    return text.encode(errors="replace").decode()  # a file's name need not be valid UTF-8
