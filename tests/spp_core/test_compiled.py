from spp_core.compiled import _digest, cache_folder, kernel


def test_a_change_in_any_file_of_a_package_gives_a_new_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SPP_CACHE_DIR", str(tmp_path / "cache"))
    folders = []
    for source in ("x = 1", "x = 2", "x = 1"):
        (tmp_path / "callee.py").write_text(source)
        _digest.cache_clear()
        folders.append(cache_folder(tmp_path))
    assert folders[0] == folders[2] != folders[1]


def test_kernels_run_where_no_cache_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("SPP_CACHE_DIR", str(tmp_path / "a file"))
    assert kernel(lambda value: value + 1)(1) == 2
