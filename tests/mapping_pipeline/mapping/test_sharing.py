import pickle
import random
from concurrent.futures import Future

import pytest

from mapping_pipeline.corpus.document import Document
from mapping_pipeline.mapping.fitting import fit_model
from mapping_pipeline.mapping.mapper import Mapper
from mapping_pipeline.mapping.model import Model
from mapping_pipeline.mapping.sample_share import SampleShare
from mapping_pipeline.mapping.sharing import Shares
from mapping_pipeline.settings import Settings
from tests.mapping_pipeline.mapping_samples import example_documents, keyword_graph
from topic_extraction import KeywordExtractor

# Only two papers together define the acronym, or repeat the Chinese term.
EXTRAS = [
    Document("a", "Tide gauges", "We test a sea level sensor (SLS) on piers.", ("tides",)),
    Document("b", "Harbours", "A sea level sensor (SLS) warns of floods in the port.", ("ports",)),
    Document("c", "Cheap SLS networks", "The SLS is placed along the coast of Chile.", ("coast",)),
    Document("d", "神经网络的训练", "我们研究了神经网络的训练，这是一个重要的问题。"),
    Document("e", "神经网络的剪枝", "我们提出了神经网络的剪枝，这是一个新的方法。"),
    Document("f", problem="it is a scan"),
]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    return keyword_graph(tmp_path_factory.mktemp("base") / "graph", example_documents()[::2])


def helper():
    """Stands for another process: all that comes and goes is pickled."""
    share = SampleShare()

    def ask(request):
        step, arguments = pickle.loads(request)
        reply = Future()
        reply.set_result(pickle.loads(pickle.dumps(step(share, *arguments))))
        return reply

    return ask


def saved(model, folder):
    model.save(folder)
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.mark.parametrize(
    "settings",
    [
        Settings(synonyms={"piers": "jetty"}),
        Settings(method="lda"),
        Settings(method="given"),
        Settings(proper_names=True, neighbourhood=0),
    ],
)
def test_the_model_is_the_same_however_the_sample_is_shared(settings, graph, tmp_path, caplog):
    documents, rng = example_documents() + EXTRAS, random.Random(0)
    alone = fit_model(documents, graph, settings, tmp_path / "alone" / "graph")
    homes = [rng.randrange(3) for _ in example_documents()] + [0, 1, 2, 1, 2, 1]
    shares = Shares(helpers=[helper(), helper(), helper()], homes=homes)  # one share is empty
    shared = fit_model(documents, graph, settings, tmp_path / "shared" / "graph", shares)
    assert "SLS" in shared.extractor.model.acronyms and not caplog.messages
    assert saved(shared, tmp_path / "shared") == saved(alone, tmp_path / "alone")


def test_sampled_papers_are_mapped_alike_without_being_split_again(graph, tmp_path, monkeypatch):
    documents, settings, shares = example_documents(), Settings(), Shares()
    fitted = fit_model(documents, graph, settings, tmp_path / "graph", shares)
    fitted.save(tmp_path)
    afresh = Mapper(Model.load(tmp_path, fitted.graph, settings), "cpu").map(documents)
    mapper = Mapper(Model.load(tmp_path, fitted.graph, settings, shares.own.reader), "cpu")
    monkeypatch.setattr(KeywordExtractor, "split", lambda *_: pytest.fail("split again"))
    assert mapper.map(documents) == afresh


def test_a_record_does_not_depend_on_its_batch(graph, tmp_path):
    documents = example_documents() + EXTRAS
    mapper = Mapper(fit_model(documents[::2], graph, Settings(), tmp_path / "graph"), "cpu")
    assert mapper.map(documents) == [mapper.map([one])[0] for one in documents]
