"""In place of the built-in encoder: a real ONNX model that looks up a vector for each word."""

import numpy as np
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers

from mapping_pipeline.clustering import encoder, encoder_files
from raks.files import fingerprint_file

FLOAT, INT64 = 1, 7


def install(folder, texts, monkeypatch):
    """Write a model that knows these texts' words, and make raks take it for the real one."""
    tokenizer = Tokenizer(models.WordLevel(unk_token="?"))
    tokenizer.normalizer = normalizers.Lowercase()
    tokenizer.pre_tokenizer = pre_tokenizers.Whitespace()
    found = tokenizer.pre_tokenizer.pre_tokenize_str(" ".join(texts).lower())
    words = ["?", *sorted({word for word, _ in found if len(word) > 4})]
    tokenizer.model = models.WordLevel({word: n for n, word in enumerate(words)}, unk_token="?")
    table = np.random.default_rng(0).normal(size=(len(words), encoder.DIMENSIONS))
    table[0] /= 100
    (folder / "onnx").mkdir(parents=True)
    tokenizer.save(str(folder / encoder_files.TOKENIZER_FILE))
    (folder / encoder_files.MODEL_FILE).write_bytes(_model(table.astype("<f4")))
    for name in encoder_files.SHA256:
        monkeypatch.setitem(encoder_files.SHA256, name, fingerprint_file(folder / name))
    monkeypatch.setenv(encoder_files.VARIABLE, str(folder))
    return folder


def _model(table):
    """The numbers are those of the fields in onnx.proto."""

    def value(name, kind):
        return _message((1, name), (2, _message((1, _message((1, kind))))))

    gather = _message((1, "table"), (1, "input_ids"), (2, "states"), (4, "Gather"))
    weights = _message(
        *((1, n) for n in table.shape), (2, FLOAT), (8, "table"), (9, table.tobytes())
    )
    inputs = [
        (11, value(name, INT64)) for name in ("input_ids", "attention_mask", "token_type_ids")
    ]
    graph = _message((1, gather), (2, "tiny"), (5, weights), *inputs, (12, value("states", FLOAT)))
    return _message((1, 8), (7, graph), (8, _message((2, 13))))


def _message(*fields):
    parts = []
    for number, content in fields:
        if isinstance(content, int):
            parts += [_varint(number << 3), _varint(content)]
        else:
            data = content.encode() if isinstance(content, str) else content
            parts += [_varint(number << 3 | 2), _varint(len(data)), data]
    return b"".join(parts)


def _varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)
