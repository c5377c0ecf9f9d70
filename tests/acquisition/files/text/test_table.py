import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.errors import UserError
from acquisition.files.text.table import read_table

CLEAN = "onset\ttrial_type\n1.5\ttarget\n1200.25\tnontarget\n"


def read(folder, text):
    (folder / "table.tsv").write_bytes(text.encode())
    return read_table(folder / "table.tsv", "onset", ["trial_type", "items", "target"])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace("\t", ","),
        CLEAN.replace("\t", "   "),
        CLEAN.replace("\t", ";").replace(".", ","),
        CLEAN.replace("\t", " \t\xa0").replace("\n", "\t\t\n\n\t\t\t\n"),
        CLEAN.replace("1200.25", "1,200.25"),
        CLEAN.replace("onset\ttrial_type", " Onset (s)\tTRIAL TYPE") + "# the end\n",
        "Onset of each flash, run 1\n\n" + CLEAN,
        'sep=,\n"onset","trial_type"\n"1,5","target"\n"1.200,25","nontarget"\n',
        'trial_type;note;onset\ntarget;"two;\nlines";1,5\nnontarget;;1200,25\n',
    ],
)
def test_tables_as_people_save_them(tmp_path, text):
    table = read(tmp_path, text)
    assert table.numbers("onset") == [1.5, 1200.25]
    assert table.cells("trial_type") == ["target", "nontarget"]


@given(
    st.lists(st.lists(st.sampled_from("\"',;?#A\\"), min_size=1, unique=True), min_size=1),
    st.sampled_from([None, "\t", ",", ";"]),
)
def test_punctuation_is_text_whether_or_not_the_writer_quotes(tmp_path, groups, delimiter):
    rows = [["items", "onset", "target"], *([" ".join(group), "1", group[0]] for group in groups)]
    text = io.StringIO()
    if delimiter:
        csv.writer(text, delimiter=delimiter).writerows(rows)
    else:
        text.writelines("\t".join(row) + "\n" for row in rows)
    table = read(tmp_path, text.getvalue())
    assert [cell.split() for cell in table.cells("items")] == groups
    assert table.cells("target") == [group[0] for group in groups]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        ("\ntime\tkind\n1\ttarget\n", "line 2: .*no header names the column onset"),
        ("onset\tOnset\n1\t2\n", "line 1: two columns"),
        ("onset,trial_type\n1,5,target\n", "line 2: .*separator ','"),
        (CLEAN + "1,300\ttarget\n" * 2, "line 4: .*other decimal mark"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_line_and_the_cause(tmp_path, text, message):
    with pytest.raises(UserError, match=rf"table\.tsv.*{message}"):
        read(tmp_path, text).numbers("onset")


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("13", "cut short"),
        ("13\tnon", "cut short"),
        ("1\t2\t3\n", "separator"),
        ("1,300\ttarget\n", "other decimal mark"),
        ("1.300.250\ttarget\n", "not a number"),
        ("1e999\ttarget\n", "not a number"),
    ],
)
def test_one_bad_line_is_left_out_with_a_warning(tmp_path, line, warning):
    table = read(tmp_path, CLEAN + line)
    assert list(filter(None, table.numbers("onset"))) == [1.5, 1200.25]
    assert "line 4" in table.warnings[0] and warning in table.warnings[0]
