"""A mapping for an office's form. The forms are synthetic, and their answers model-labelled."""

import pytest

from daq.errors import InputError
from daq.formats.reader import Hints
from daq.formats.sheets import mapping
from tests.daq.formats.forms import codes, point, rows

HEAD = "フカサ,オモサ,マワシ,記事\ncm,kg,,\n"
FORM = f"孔内水位,GL-0.5m\n{HEAD}25,100,4,ガリ\n50,50,0,\n{HEAD}75,100,6,\n合計,,10\n"
MAPPING = """table = "sws"
form = ["フカサ cm", "オモサ kg", "マワシ", "記事"]
[columns]
depth = { name = "フカサ cm", unit = "cm" }
load = { name = "オモサ kg", unit = "kN", scale = 0.01 }
half_turns = "マワシ"
"""
ROWS = [(0.25, 1, 4), (0.5, 0.5, 0), (0.75, 1, 6)]


def given(folder, text=MAPPING):
    (folder / "m.toml").write_text(text, encoding="utf-8")
    return Hints(mapping.load(folder / "m.toml"))


def test_a_mapped_form_keeps_its_title_pages_remarks_and_footer(tmp_path):
    found = point(tmp_path, FORM, hints=given(tmp_path))
    assert (rows(found), found.water_table_m, found.remarks, codes(found)) == (ROWS, 0.5, ((0, 0.25, "ガリ"),), [])


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [('"記事"', '"備考"', "headings are not those"), ('half_turns = "マワシ"', "", "line 2.*no column.*half_turns")],
)
def test_a_mapping_that_does_not_fit(tmp_path, old, new, says):
    with pytest.raises(InputError, match=says):
        point(tmp_path, FORM, hints=given(tmp_path, MAPPING.replace(old, new)))
