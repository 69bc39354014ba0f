import pytest

from mapping_pipeline.settings import Settings, load_settings, presets
from raks.errors import RaksError


def test_flags_override_the_file_which_overrides_the_defaults(tmp_path):
    config = tmp_path / "mine.toml"
    config.write_text('method = "lda"\nk = 7\nalpha = 9\n')
    settings = load_settings(config, {"k": 2, "alpha": 0.3})
    assert settings == Settings(method="lda", k=2, alpha=0.3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    config = tmp_path / "mine.toml"
    config.write_bytes('ignore = ["café society"]\r\nk = 2\r\n'.encode(encoding))
    assert load_settings(config) == Settings(ignore=("café society",), k=2)


def test_presets_load_by_name_from_anywhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "news").mkdir()  # a corpus folder of that name is no config file
    loaded = {name: load_settings(name) for name in presets()}
    assert loaded["default"] == Settings()
    assert loaded["news"].proper_names
    assert load_settings("configs/news.toml") == loaded["news"]
    assert all(Settings(**one.model_dump(mode="json")) == one for one in loaded.values())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("marginals = 3", "unknown setting 'marginals'; did you mean marginal?"),
        ("[search]\nk = 3", "unknown setting 'search'"),
        ('method = "bert"', "method should be 'tfidf', 'lda' or 'given', not 'bert'"),
        ("central = 0", "central should be greater than or equal to 1"),
        ("k = true", "k should be a valid integer"),
        ("alpha = 1.5", "alpha must be a number above 0 and below 1"),
        ("method = lda", "is not TOML"),
    ],
)
def test_a_mistake_is_named_with_its_file(tmp_path, text, message):
    config = tmp_path / "mine.toml"
    config.write_text(text)
    with pytest.raises(RaksError) as caught:
        load_settings(config)
    assert message in str(caught.value)
    assert "mine.toml" in str(caught.value)
    assert "\n" not in str(caught.value)


def test_a_missing_file_lists_the_presets():
    with pytest.raises(RaksError, match=r"nowhere.toml is not a file.*news"):
        load_settings("nowhere.toml")


def test_the_budget_is_work_and_never_time():
    options = Settings().search_options()
    assert (options.time_limit, options.max_work) == (None, 50_000_000)


def test_a_missing_file_is_not_taken_for_the_preset_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(RaksError, match=r"paper.toml is not a file"):
        load_settings("paper.toml")


def test_a_mistake_in_python_is_a_raks_error():
    with pytest.raises(RaksError, match="central should be greater than or equal to 1, not 0"):
        Settings(central=0)


def test_what_is_left_unsaid_comes_from_the_earlier_settings():
    merged = Settings(k=1).over(Settings(k=5, method="lda"))
    assert (merged.k, merged.method) == (1, "lda")


def test_the_sample_is_larger_where_papers_bring_no_terms_of_their_own():
    sizes = [
        Settings(**values).sample_size
        for values in ({}, {"neighbourhood": 0}, {"partial_names": True}, {"proper_names": True})
    ]
    assert sizes == [1_500, 5_000, 5_000, 5_000]
    assert Settings(neighbourhood=0, sample_size=7).sample_size == 7
