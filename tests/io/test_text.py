import codecs

import pytest

import fiberframe
from fiberframe.io import text
from fiberframe.io.text import decode, read_document

JAPANESE = [
    "柱",
    "梁",
    "主桁",
    "橋脚P1",
    "P1橋脚",
    "コンクリート",
    "外ケーブル",
    "死荷重",
    "鉄筋",
    "ｺﾝｸﾘｰﾄ",
    "支点①",
    "床版",
]
WESTERN = [
    "Béton armé",
    "Stütze",
    "Träger Süd",
    "Größe",
    "Viaduc d’Arès",
    "30 °C",
    "N/mm²",
    "Ø 16",
    "Peña",
    "A – B",
    "é",
]


@pytest.mark.parametrize(
    ("name", "encoding"), [(name, "cp932") for name in JAPANESE] + [(name, "cp1252") for name in WESTERN]
)
def test_legacy_encodings_are_told_apart(name, encoding):
    for line in (f'title = "{name}"\n', f"name,fc\n{name},30\n"):
        assert decode(line.encode(encoding)) == line


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_unicode_with_any_mark_and_newline(encoding, newline):
    lines = 'title = "主桁 Мост"\nformat = 1\n'
    assert decode(lines.replace("\n", newline).encode(encoding)) == lines


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("name\nБетонная колонна".encode("cp1251"), "save it as UTF-8"),
        ("name\nBéton\n".encode() + "Stütze".encode("cp1252"), "line 3: is in another encoding"),
        (codecs.BOM_UTF16_LE + b"a\0b", "damaged"),
        (b"PK\3\4\0\0\0\0" + bytes(range(256)), "workbook"),
    ],
)
def test_what_cannot_be_decoded_says_why(data, words):
    with pytest.raises(fiberframe.InputError, match=words):
        decode(data)


def test_toml_keys_in_any_script_need_no_quotes(tmp_path):
    path = tmp_path / "a.toml"
    path.write_text('title = "柱 = 1" # 梁.\n[members.主桁]\n節点　= { Süd = 1 }\n', encoding="utf-8")
    assert read_document(path) == {"title": "柱 = 1", "members": {"主桁": {"節点": {"Süd": 1}}}}


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.toml", "format = 1\nfc = 30 MPa\n", r"line 2.*in quotes"),
        ("a.toml", "fc = 30,5\n", "decimal point"),
        ("a.toml", "units = “N-mm”\n", "straight quotes"),
        ("a.toml", 'file = "C:\\data\\a.at2"\n', "with /"),
        ("a.toml", "a = True\n", "lower case"),
        ("a.toml", "a = 1\na = 2\n", "line 2"),
        ("a.toml", "a = " + "[" * 5000, "nested"),
        ("a.toml", "a." * 100_000 + "a = 1", "nested"),
        ("a.json", '{"a":' * 30 + "1" + "}" * 30, "nested"),
        ("a.json", '{"nodes": {"A": 1, "A": 2}}', '"A" is given twice'),
        ("a.json", '{"a": 1,\n}', "no comma"),
        ("a.json", '{"a": ' + "9" * 5000 + "}", "not valid JSON"),
        ("a.json", "[1]", "no keys"),
        ("a.json", "", "no keys"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_document_names_the_file_and_the_mend(tmp_path, name, content, words):
    (tmp_path / name).write_text(content, encoding="utf-8")
    with pytest.raises(fiberframe.InputError, match=f"{name}: .*{words}"):
        read_document(tmp_path / name)


def test_a_folder_a_missing_file_and_a_huge_one(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MOST_BYTES", 100)
    (tmp_path / "huge").write_text("#" * 101)
    for path, words in (
        (tmp_path, "cannot be read"),
        (tmp_path / "none", "no such file"),
        (tmp_path / "huge", "limit"),
    ):
        with pytest.raises(fiberframe.InputError, match=words):
            read_document(path)
