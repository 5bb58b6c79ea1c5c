import os

from thence._cache import Entry


def test_the_oldest_entries_make_room_and_other_files_stay(tmp_path, monkeypatch):
    monkeypatch.setenv("THENCE_CACHE", str(tmp_path))
    (tmp_path / "kind").mkdir()
    (tmp_path / "kind/notes.txt").write_text("mine")
    entries = [Entry("kind", name) for name in "abc"]
    for entry in entries:
        entry.write(b"line\nline", most_entries=2)
        for file in (tmp_path / "kind").iterdir():
            os.utime(file, (0, file.stat().st_mtime - 60))
    assert [entry.read() for entry in entries] == [None, b"line\nline", b"line\nline"]
    assert (tmp_path / "kind/notes.txt").read_text() == "mine"
