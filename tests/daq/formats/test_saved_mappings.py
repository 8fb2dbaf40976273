"""A mapping for an office's form. The forms are synthetic, and their answers model-labelled."""

import pytest

from daq.disk import folders
from daq.errors import InputError
from daq.formats.reader import Hints, read
from daq.formats.sheets import mapping
from tests.daq.formats.forms import book, codes, point, rows
from tests.support import EXAMPLES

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


def save(name, text=MAPPING):
    (path := folders.config_folder() / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


@pytest.mark.parametrize("name", ["mappings/office.toml", "office.toml"])
@pytest.mark.parametrize("content", [FORM, book(表紙="報告書", A=FORM)], ids=["csv", "xlsx"])
def test_a_saved_mapping_is_used_for_its_form_and_no_other(tmp_path, name, content):
    save(name)
    save("settings.toml", "amax_gal = 200")
    found = point(tmp_path, content)
    assert (rows(found), [event[1:3] for event in found.events]) == (ROWS, [("mapping_used", "office.toml")])
    assert codes(point(tmp_path, "深度,荷重,Na\n0.25,1,4\n")) == []


def test_a_rig_makers_mapping_is_found_by_its_columns():
    save("mappings/maker.toml", (EXAMPLES / "maker-mapping.toml").read_text(encoding="utf-8"))
    assert read(EXAMPLES / "maker-export.csv").kind == "sds"


@pytest.mark.parametrize(("other", "says"), [(MAPPING.replace("0.01", "0.02"), "both for this form"), ("[", "b.toml")])
def test_a_second_or_a_broken_mapping_is_never_passed_over(tmp_path, other, says):
    save("mappings/a.toml")
    save("mappings/b.toml", other)
    with pytest.raises(InputError, match=says):
        point(tmp_path, FORM)
