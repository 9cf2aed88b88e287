import pytest

from daonra.io.text import read_text


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"]
)
@pytest.mark.parametrize("text", ["mirror: Dún Laoghaire\n", "name: Sráid Bhaile Átha Cliath\n"])
def test_encodings(tmp_path, encoding, text):
    (path := tmp_path / "t").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_text(path) == text


@pytest.mark.parametrize("text", ["O’Brien’s “plan” – £5", "1\xa0234", "Müller"])
def test_windows_punctuation_is_not_taken_for_another_code_page(tmp_path, text):
    (path := tmp_path / "t").write_bytes(text.encode("cp1252"))
    assert read_text(path) == text


def test_utf8_with_a_stray_windows_byte(tmp_path):
    (path := tmp_path / "t").write_bytes("Dún, ".encode() + "Cóbh".encode("cp1252"))
    assert read_text(path) == "Dún, Cóbh"


def test_utf8_that_excel_opened_as_cp1252_is_mended(tmp_path):
    (path := tmp_path / "t").write_text("ï»¿DÃºn, Ã\x81th", encoding="utf-8")
    assert read_text(path) == "Dún, Áth"
