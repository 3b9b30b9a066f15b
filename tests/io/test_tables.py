import errno

import pytest

from fiberframe import InputError
from fiberframe.io.files import refuse_to_overwrite, replacing
from fiberframe.io.tables import read_table, write_table

COLUMNS = ("name", "bar_area", "fc")
EXPECTED = [{"name": "1,5", "bar_area": "1250.5", "fc": "30"}, {"name": "柱", "fc": "-0.125"}]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "t.csv").write_text(content, encoding="utf-8")
        return read_table(tmp_path / "t.csv", COLUMNS, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        'name,bar_area,fc\n"1,5",1250.5,30\n柱,,-0.125',
        "name;bar_area;fc\n1,5;1250,5;30\n柱;;-0,125\n",
        "sep=;\nname;bar_area;fc\n1,5;1.250,5;30\n柱;;−0,125\n",
        "Name\tBar Area\tFC\n1,5\t1,250.5\t30\n柱\t\t-0.125\n",
        'Piers, by name,,\n,,\n\nfc, name, bar-area,\n30, "1,5", 1 250.5,\n,,,\n# a remark\n-0.125,柱\n\n',
    ],
)
def test_forms_give_one_table(read, content):
    assert [row.cells for row in read(content)] == EXPECTED


@pytest.mark.parametrize("header", ["name,bar_area (cm2),fc [MPa]", "name,bar_area,fc\n-,cm2,(MPa)"])
def test_units_in_or_under_the_header(read, header):
    assert read(f"{header}\na,12.5,4 ksi")[0].cells == {"name": "a", "bar_area": "12.5 cm2", "fc": "4 ksi"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name;fc\na;1.250\n", 'line 2: fc: "1.250" could be 1.250 or 1250'),
        ('name,fc\na,"1,250"\n', "could be"),
        ("name;fc\na;2,5\nb;1.250\n", "line 3: .*could be"),
        ("name;fc\na;2,5\nb;3,5\nc;4.5\n", "line 4: .*another decimal mark"),
        ("name,fc\na,30,5\n", "line 2: has a value under no heading"),
        ('name,fc\n"a,30\nb,40\n', "line 2: a quote is never closed"),
        ("name,fc,FC\na,1,2\n", "twice"),
        ("1,2\n3,4\n", "no header"),
        ("name,fc\n", "no rows"),
    ],
)
def test_what_is_ambiguous_names_the_cause(read, content, words):
    with pytest.raises(InputError, match=f"t.csv: .*{words}"):
        read(content)


def test_a_name_that_looks_like_a_unit_is_data_and_a_row_of_dashes_is_none(read):
    assert [row.cells for row in read("fc\n-\ns\nt")] == [{"fc": "s"}, {"fc": "t"}]


def test_a_forgiving_read_keeps_other_rows_and_unknown_columns(read):
    bad, good = read("name;fc;Note (old)\na;1.250;\nb;2,5;1.5\n", forgiving=True)
    assert "could be" in bad.problems[0]
    assert (good.line, good.problems, good.cells) == (3, (), {"name": "b", "fc": "2.5", "Note (old)": "1.5"})


def test_written_text_is_no_formula_and_reads_back(tmp_path):
    names = ["=1+1", "+a", "-a", "@a", '柱 "1", <script>']
    write_table(tmp_path / "t.csv", ["name", "fc"], [[name, -1.5] for name in names] + [["none", float("nan")]])
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbfname,fc\r\n'=1+1,-1.5\r\n'+a")
    rows = [row.cells for row in read_table(tmp_path / "t.csv", COLUMNS)]
    assert rows == [{"name": name, "fc": "-1.5"} for name in names] + [{"name": "none"}]


def test_a_failed_write_leaves_the_earlier_file_and_no_other(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("earlier")
    with pytest.raises(InputError, match=r"t\.csv: cannot be written .*free some space"), replacing(path) as draft:
        draft.write_text("half")
        raise OSError(errno.ENOSPC, "full")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("t.csv", "earlier")]


def test_unwritable_paths(tmp_path):
    with pytest.raises(InputError, match="make its folder"):
        write_table(tmp_path / "absent" / "t.csv", ["a"], [])
    with pytest.raises(InputError, match="name a file"):
        write_table(tmp_path, ["a"], [])
    (tmp_path / "in.csv").touch()
    with pytest.raises(InputError, match="is an input"):
        refuse_to_overwrite(tmp_path / "." / "in.csv", [tmp_path / "in.csv"])
