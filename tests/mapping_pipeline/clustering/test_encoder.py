import os
import shutil

import huggingface_hub
import numpy as np
import pytest

from mapping_pipeline.clustering import encoder, encoder_files
from mapping_pipeline.clustering.encoder import BuiltInEncoder
from mapping_pipeline.clustering.encoder_files import EncoderUnavailableError, encoder_folder
from mapping_pipeline.clustering.passages import is_mostly_english, subgraph_passage
from raks.errors import RaksError

TEXTS = ["Robots that learn to grasp objects", "A robot hand picks things up", "Database queries"]


@pytest.fixture
def hub(tiny_encoder, tmp_path, monkeypatch):
    """Serves the tiny model in place of Hugging Face, and lists what was downloaded."""
    served = []

    def download(repository, name, local_dir, **options):
        served.append(name)
        (local_dir / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(tiny_encoder / name, local_dir / name)

    monkeypatch.setattr(huggingface_hub, "get_hf_file_metadata", lambda *_, **__: None)
    monkeypatch.setattr(huggingface_hub, "hf_hub_download", download)
    monkeypatch.delenv("RAKS_ENCODER")
    monkeypatch.setenv("RAKS_CACHE_DIR", str(tmp_path / "cache"))
    return served


def test_the_files_are_fetched_once_and_again_if_damaged(hub):
    (encoder_folder() / "tokenizer.json").write_text("{}")
    assert encoder_folder() == encoder_folder()
    assert hub == ["onnx/model_quantized.onnx", "tokenizer.json", "tokenizer.json"]


def test_other_files_than_the_known_ones_are_never_run(hub, tiny_encoder, monkeypatch):
    (tiny_encoder / encoder_files.MODEL_FILE).write_bytes(b"another model")
    with pytest.raises(EncoderUnavailableError, match=r"wrong SHA-256.*hf download"):
        encoder_folder()
    monkeypatch.setenv("RAKS_ENCODER", str(tiny_encoder))
    with pytest.raises(RaksError, match=r"RAKS_ENCODER names .* wrong SHA-256"):
        encoder_folder()


def test_only_the_start_of_a_long_text_counts_and_an_empty_one_is_zero(tiny_encoder):
    start = "database " * encoder.MOST_TOKENS
    one, other, empty = BuiltInEncoder().encode([start, start + "robots " * 50, " "])
    assert one.any() and np.array_equal(one, other) and not empty.any()


@pytest.mark.skipif("RAKS_TEST_ENCODER" not in os.environ, reason="RAKS_TEST_ENCODER is not set")
def test_the_real_model_knows_meanings_and_gives_the_same_bytes_alone_or_in_threads(monkeypatch):
    monkeypatch.setenv("RAKS_ENCODER", os.environ["RAKS_TEST_ENCODER"])
    model = BuiltInEncoder()
    monkeypatch.setattr(encoder, "core_count", lambda: 3)
    together = model.encode(TEXTS)
    assert together[0] @ together[1] > 0.5 > 0.2 > together[0] @ together[2]
    assert np.array_equal(together, np.vstack([model.encode([text]) for text in TEXTS]))


def test_a_subgraph_is_read_as_its_labels_alone_with_central_ones_first():
    nodes = [
        {"label": "hub", "role": "connector", "keywords": []},
        {"label": "dough", "role": "marginal", "keywords": ["doughs"]},
        {"label": "oven", "role": "central", "keywords": ["ovens"]},
    ]
    edges = [{"label": "appears with", "sentence": "Ovens bake doughs."}]
    record = {"title": "Baking", "results": [{"nodes": nodes, "edges": edges}]}
    assert subgraph_passage(record) == "oven, dough, hub"


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (
            ["We show that the method is better than those of the past."] * 2
            + ["Der Hund und die Katze"],
            True,
        ),
        (["Graph search", "Protein folding", ""], True),
        (["Wir zeigen, dass die Methode besser ist als die der anderen.", "Graph search"], False),
        (["딥러닝을 이용한 영상 분류"], False),
    ],
)
def test_a_corpus_is_english_if_most_of_it_is(texts, expected):
    assert is_mostly_english(texts) is expected
