"""An answer as text for a terminal."""

from raks.progress import counted
from raks.search.answer import Answer
from raks.search.results import Edge, Node, Result

EDGES_SHOWN = 30
NODES_SHOWN = 6


def describe(answer: Answer) -> str:
    """Each result's scores, keyword nodes and edges, or why there is none."""
    if not answer.results:
        return f"No result: {answer.reason}."
    blocks = [_describe_result(rank, result) for rank, result in enumerate(answer.results, 1)]
    footer = f"{counted(len(blocks), 'result')} in {answer.elapsed_ms:,.1f} ms"
    return "\n\n".join([*blocks, footer + (" (partial)" if answer.partial else "")])


def _describe_result(rank: int, result: Result) -> str:
    nodes = {node.id: node for node in result.nodes}
    lines = [
        f"{rank}. {_name(nodes[result.central_node])}: score {result.score:g} "
        f"(central {result.central_score}, marginal {result.marginal_score}), "
        f"{counted(len(nodes), 'node')}, {counted(len(result.edges), 'edge')}"
    ]
    for role in ("central", "marginal"):
        if names := [_name(node) for node in result.nodes if node.role == role]:
            lines.append(f"   {role + ':':9} {_listed(names)}")
    if terms := [node.label for node in result.nodes if node.origin == "corpus"]:
        lines.append(f"   terms from the corpus: {_listed(terms)}")

    # The edges at the keyword nodes explain the most, so they are the last to be left out.
    order = {"central": 0, "marginal": 1, "connector": 2}
    edges = sorted(
        result.edges, key=lambda e: sorted(order[nodes[end].role] for end in (e.source, e.target))
    )
    for edge in edges[:EDGES_SHOWN]:
        source, target = nodes[edge.source].label, nodes[edge.target].label
        lines.append(f"     {source} --{edge.label}--> {target}{_evidence(edge)}")
    if len(edges) > EDGES_SHOWN:
        lines.append(f"     and {len(edges) - EDGES_SHOWN:,} more; --json and --html show them all")
    return "\n".join(lines)


def _name(node: Node) -> str:
    return node.label if node.label == node.id else f"{node.label} [{node.id}]"


def _listed(names: list[str]) -> str:
    more = f"; and {len(names) - NODES_SHOWN:,} more" if len(names) > NODES_SHOWN else ""
    return "; ".join(names[:NODES_SHOWN]) + more


def _evidence(edge: Edge) -> str:
    if edge.sentence:
        return f'  ("{" ".join(edge.sentence.split())}")'
    if edge.origin == "name":
        return "  (from their names)"
    return "" if edge.papers is None else f"  (in {counted(edge.papers, 'paper')})"
