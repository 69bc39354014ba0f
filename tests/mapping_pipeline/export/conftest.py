import pytest

from mapping_pipeline import Document, cluster_run, map_corpus, read_corpus
from tests.mapping_pipeline.run.support import EXAMPLES

ODD = Document(
    "=id()",
    "<r><t>Street trees</t></r>",
    "Street trees give shade.\nER  - \nTY  - BOOK\u2028TI  - " + "😀" * 17_000,
    ("@SUM(1)",),
    {
        "Status": "=1+1",
        "NOTES": "one",
        "notes": "two",
        "Document Type": "Conference paper",
        "Volume": "007",
        "DOI": "10.5555/a<b>",
    },
)


@pytest.fixture(scope="session")
def heat(tmp_path_factory):
    """The example exports, which repeat two papers, with an odd paper and an unreadable one."""
    papers = read_corpus([EXAMPLES.with_name("heat.ris"), EXAMPLES.with_name("heat.csv")])
    papers = [*papers, ODD, Document("scan.pdf", problem="the PDF has no text")]
    run = map_corpus(papers, tmp_path_factory.mktemp("heat") / "run", graph="none")
    cluster_run(run, clusters=4)
    return run
