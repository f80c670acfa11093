import gc
import shutil

import marisa_trie

from dictionaries.language.profiles import PROFILES
from dictionaries.language.tries import mapped


def test_a_trie_opens_under_a_japanese_folder_and_outlives_its_file_object(tmp_path):
    (folder := tmp_path / "山田").mkdir()
    shutil.copy(PROFILES["jpn"].data / "words.marisa", folder)
    trie = marisa_trie.Trie().map(mapped(folder / "words.marisa"))
    gc.collect()
    assert "未来" in trie
