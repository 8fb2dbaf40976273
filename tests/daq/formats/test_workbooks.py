"""Each workbook format is read as a person sees it."""

import struct
from datetime import datetime

import pytest

from daq.errors import InputError
from daq.formats.reader import read
from daq.formats.sheets._books import number_formats
from tests.daq.formats import books
from tests.daq.formats.books import Cell, Corrected, Sheet, edited, grids, ods_of, ods_table, xls, xlsx

each_format = pytest.mark.parametrize("write", books.WRITERS)
SHEET = "xl/worksheets/sheet1.xml"
SWS = [["深度(m)", "荷重(kN)", "半回転数", "土質"], [0.25, 1, 4, "砂質土"], [0.5, 0.75, 0, "粘土"], [0.75, 1, 80, "砂"]]


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (path := tmp_path / "book.xlsx").write_bytes(data)
        return path

    return save


def seen(data):
    grid = grids(data)["S"]
    assert grid.lines == list(range(1, len(grid.rows) + 1))
    return ["|".join(row).rstrip("|") for row in grid.rows], dict(grid.left_out)


@each_format
def test_each_format_gives_the_sounding(write, saved):
    found = read(saved(write(Sheet([["孔内水位", "GL-0.60m"], *SWS]))))
    assert [row[:4] for row in found.increments] == [
        (0.25, 1, 4, "砂質土"),
        (0.5, 0.75, 0, "粘土"),
        (0.75, 1, 80, "砂"),
    ]
    assert (found.water_table_m, found.events) == (0.6, ())


@each_format
def test_hidden_rows_and_columns_are_blanked_and_named_unless_empty(write):
    rows = [["a", "半回転数", None, 1], ["b", 2], ["c", 3], [], ["e", 5, None, 6], ["f"]]
    sheet = Sheet(rows, hidden_rows=(1, 3, 5), flat_rows=(2,), hidden_columns=(1, 2))
    said = {"row_hidden": "2-3, 6", "column_hidden": "B (半回転数)"}
    assert seen(write(sheet)) == (["a|||1", "", "", "", "e|||6", ""], said)


@pytest.mark.parametrize(("language", "words"), [("en", "Hidden rows were left out (4)"), ("ja", "非表示の行(4)")])
def test_a_hidden_row_is_no_ground_and_is_warned_of(sds, saved, language, words):
    path = saved(xlsx(Sheet(SWS, hidden_rows=(3,))))
    assert read(path).increments[-1].depth_m == 0.5
    assert words in sds("assess", path, "--water-table", 0.3, "--lang", language).err


def test_nsw_serves_where_the_half_turns_are_hidden(saved):
    rows = [["深度(m)", "荷重(kN)", "半回転数", "Nsw"], [0.25, 1, 99, 16], [0.5, 1, 99, 20]]
    found = read(saved(xlsx(Sheet(rows, hidden_columns=(2,)))))
    assert [row.half_turns for row in found.increments] == [4, 5]
    assert [(event.subject, event.text) for event in found.events] == [("column_hidden", "C (半回転数)")]
    with pytest.raises(InputError, match="half_turns"):
        read(saved(xlsx(Sheet(rows, hidden_columns=(2, 3)))))


@each_format
def test_what_is_struck_out_is_left_out(write):
    rows = [[Cell(1, struck=True), Cell("砂", struck=True)], [2, Cell(9, struck=True)], [Corrected("80", "8"), 3]]
    assert seen(write(Sheet(rows))) == (["", "2", "8|3"], {"row_struck": "1", "cell_struck": "B2, A3"})


@each_format
def test_a_hidden_sheet_is_read_only_by_name(write):
    data = write(Sheet([["new"]]), Sheet([["old"]], "旧", hidden=True))
    assert list(grids(data)) == ["S"] and seen(data) == (["new"], {"sheet_hidden": "旧"})
    assert [(grid.rows, grid.left_out) for grid in grids(data, "旧").values()] == [([["old"]], ())]
    with pytest.raises(InputError, match="give one of S, 旧"):
        grids(data, "other")


@each_format
def test_a_merged_cell_shows_its_first_text_and_covers_the_rest(write):
    rows = [["粘土", None, "x", "under"], [None, 2], ["粘土", 3]]
    data = write(Sheet([[1], *rows], hidden_rows=(1,), merged=[(1, 3, 0, 0)]))
    assert seen(data) == (["1", "", "粘土|2", "|3"], {"row_hidden": "2"}) and grids(data)["S"].merged == ((2, 3, 0),)
    assert seen(write(Sheet(rows[:1], merged=[(0, 0, 2, 3)]))) == (["粘土||x"], {"cell_unseen": "D1"})


@each_format
def test_truth_values_are_ticks_and_numbers_keep_their_digits(write):
    assert seen(write(Sheet([[True, False, Cell(0.123456789012, "0.0"), 4.0]]))) == (["☑|☐|0.123456789012|4"], {})


@each_format
def test_a_formula_with_no_saved_value_is_neither_blank_nor_zero(write, saved):
    data = write(Sheet([*SWS[:2], [0.5, 1, "=2+3"]]))
    assert seen(data)[1] == {"formula_unsaved": "C3"}
    with pytest.raises(InputError, match=r"line 3.*#UNCALCULATED"):
        read(saved(data))


@pytest.mark.parametrize(
    ("first", "second", "row"),
    [
        ('t="n"><f>1</f><v>0</v>', 't="n"><f>1</f><v>0</v>', "#UNCALCULATED!|#UNCALCULATED!"),
        ('t="n"><f>1</f><v>0</v>', 't="n"><f>1</f><v>3</v>', "0|3"),
        ('t="str"><f>1</f><v></v>', 't="e"><f>1</f><v>#N/A</v>', "|#N/A"),
    ],
)
def test_zero_for_every_formula_is_no_result_in_a_workbook_that_asks_to_be_calculated(first, second, row):
    data = edited(xlsx(Sheet([[7, 8]])), SHEET, 't="n"><v>7</v>', first)
    assert seen(edited(data, SHEET, 't="n"><v>8</v>', second))[0] == [row]


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (0.35, '"KBM-"0.00"m"', "KBM-0.35m"),
        (1.234, '"GL-"0.0', "GL-1.234"),
        (0.1 + 0.2, "\\G\\L\\-General", "GL-0.3"),
        (1.2, "-0.00", "-1.2"),
        (-1.2, '"GL"0.0_ ', "-GL1.2"),
        (-0.35, '"KBM+"0.00;"KBM-"0.00;"KBM±"0', "KBM-0.35"),
        (0, '"KBM+"0.00;"KBM-"0.00;"KBM±"0', "KBM±0"),
        (-0.35, '0.00;"▲ "0.00', "-0.35"),
        (-0.35, "0.00_);\\(0.00\\)", "-0.35"),
        (-0.35, "0.00;[Red]0.00", "-0.35"),
        (-0.35, "0.00;0.00", "0.35"),
        (-3, '[<1]0"kN";0', "-3kN"),
        (5, ";;;", ""),
        (0, ";;;", ""),
        (0, "0;-0;", "0"),
        (0, '_ * #,##0_ ;_ * \\-#,##0_ ;_ * "-"_ ;_ @_ ', "0"),
        (0, '0;;"自沈"', "自沈"),
        (60, '[>=50]"50以上";0', "50以上"),
        (1234.5, "#,##0", "1234.5"),
        (12345.678, "0.00E+00", "12345.678"),
        (750, '0.00,"kN"', "0.75kN"),
        (2_500_000, "#,##0,,", "2.5"),
        (0.29, '"Fc "0%', "Fc 29%"),
        (29, "0\\%", "29%"),
        (50 / 12, "??/??", "25/6"),
        (1.5, "# ?/?", "1 1/2"),
        (0.1, "?/30", "3/30"),
        (4, '0"/30"', "4/30"),
        (125, '0"."00', "1.25"),
        (353912.3, '00"°"00"′"00.0"″"', "35°39′12.3″"),
        (1, '"No."00', "No.01"),
        (1.2, "@", "1.2"),
        (46113, '[$-411]ggge"年"m"月"d"日"', "2026-04-01"),
        (46113.5, "yyyy/m/d h:mm:ss.0", "2026-04-01T12:00:00"),
        (1e30, "m/d", "#VALUE!"),
    ],
)
def test_number_formats(value, code, shown):
    assert number_formats.number(value, code, datetime(1899, 12, 30)) == shown


@pytest.mark.parametrize("write", [xlsx, books.strict, xls])
def test_formats_reach_the_title_and_the_table(write, saved):
    title = [["孔口標高", Cell(0.35, '"KBM-"0.00"m"')], ["調査日", Cell(46113, "m/d")], ["孔内水位", Cell("1", ";;;")]]
    found = read(saved(write(Sheet([*title, SWS[0], [Cell(25, '0"cm"'), Cell(750, "0.00,"), Cell(0, '0"回"')]]))))
    assert (found.ground_level_m, found.started_at, found.water_table_m) == (-0.35, "2026-04-01", None)
    assert found.increments[0][:3] == (0.25, 0.75, 0)
    assert [(event.subject, event.text) for event in found.events] == [("cell_unseen", "B3")]


def test_the_number_styles_of_an_ods():
    digits = '<number:number number:min-integer-digits="1"{}/>'
    bodies = {
        "plus": f"<number:text>KBM+</number:text>{digits.format('')}",
        "level": f"<number:text>KBM-</number:text>{digits.format('')}"
        '<style:map style:condition="value()&gt;=0" style:apply-style-name="plus"/>',
        "kilo": digits.format(' number:display-factor="1000"') + "<number:text>kN</number:text>",
        "none": "<number:text/>",
    }
    styles = "".join(
        f'<number:number-style style:name="{name}">{body}</number:number-style>'
        f'<style:style style:name="c{name}" style:family="table-cell" style:data-style-name="{name}"/>'
        for name, body in bodies.items()
    )
    cell = '<table:table-cell {} office:value-type="float" office:value="{}"><text:p>0.4</text:p></table:table-cell>'
    cells = [("", -0.354), ('table:style-name="clevel"', 0.354), ('table:style-name="ckilo"', 750)]
    cells += [('table:style-name="cnone"', 5), ('table:number-columns-repeated="2"', 0.375)]
    table = (
        '<table:table-column table:default-cell-style-name="clevel"/><table:table-row table:number-rows-repeated="2">'
        f"{''.join(cell.format(*each) for each in cells)}</table:table-row>"
    )
    rows = ["KBM-0.354|KBM+0.354|0.75kN||0.375|0.375"] * 2
    assert seen(ods_of(ods_table(table), styles + "<style:default-style/>")) == (rows, {"cell_unseen": "D1, D2"})


# Each box's row, whether it is ticked, and its label. It is in column B, and begins a little above its row.
BOXES = [(1, True, "掘削"), (2, False, "打撃"), (3, True, "Check Box 3")]
TICKED = (["a", "|☑掘削", "|☐", "|☑"], {})


def linked(data, kind, part):
    link = f'<Relationships><Relationship Id="r" Type="x/{kind}" Target="../drawings/part.vml"/></Relationships>'
    return books.packed(books.parts(data) | {"xl/worksheets/_rels/sheet1.xml.rels": link, "xl/drawings/part.vml": part})


def test_the_tick_boxes_of_an_xlsx():
    shapes = "".join(
        f'<v:shape id="s"><v:textbox><div>{label}<br></div></v:textbox><x:ClientData ObjectType="Checkbox"><x:Anchor>'
        f"0, 62, {row - 1}, 17, 2, 5, {row + 1}, 2</x:Anchor>{'<x:Checked>1</x:Checked>' * ticked}</x:ClientData>"
        for row, ticked, label in BOXES
    )
    assert seen(linked(xlsx(Sheet([["a"]])), "vmlDrawing", f"<xml>{shapes}</xml>")) == TICKED
    assert seen(linked(xlsx(Sheet([["a"]])), "control", "<ocx/>"))[1] == {"control_unread": "ActiveX"}


def test_the_tick_boxes_of_an_xls():
    def record(code, data):
        return struct.pack("<HH", code, len(data)) + data

    records = b"".join(
        record(0xEC, struct.pack("<HHI9H", 0, 0xF010, 18, 0, 0, 1000, row - 1, 220, 2, 50, row + 1, 20))
        + record(0x5D, struct.pack("<3H16x3H6x4x", 0x15, 18, 0x0B, 0x12, 8, ticked))
        + record(0x1B6, struct.pack("<10xH6x", len(label)))
        + record(0x3C, b"\1" + label.encode("utf-16-le"))
        for row, ticked, label in BOXES
    )
    assert seen(xls(Sheet([["a"]]), records=records)) == TICKED


def test_the_tick_boxes_of_an_ods():
    forms = "".join(
        f'<form:checkbox form:id="c{row}" form:label="{label}" form:current-state="{"un" * (not ticked)}checked"/>'
        for row, ticked, label in BOXES
    )
    control = '<draw:control draw:control="c{}" svg:x="{}pt" svg:y="{}pt" svg:height="0.6cm"/>'
    table = (
        f"<office:forms>{forms}</office:forms><table:shapes>{control.format(3, 47, 43)}</table:shapes>"
        f"<table:table-row><table:table-cell><text:p>a</text:p>{control.format(1, 47, 13)}</table:table-cell>"
        f"<table:table-cell>{control.format(2, 0, 28)}</table:table-cell></table:table-row>"
    )
    assert seen(ods_of(ods_table(table))) == TICKED


def renamed(stream):
    """A compound file whose one stream has this name."""
    data = xls(Sheet([["a"]]))
    at = data.index("Workbook".encode("utf-16-le"))
    return data[:at] + struct.pack("<64sH", stream.encode("utf-16-le"), 2 * len(stream) + 2) + data[at + 66 :]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: renamed("EncryptedPackage"), "protected by a password"),
        (lambda: xls(Sheet([["a"]]), records=b"\x2f\0\6\0\0\0abcd"), "protected by a password"),
        (
            lambda: books.packed(books.parts(ods_of("")) | {"META-INF/manifest.xml": "<m:encryption-data/>"}),
            "protected by a password",
        ),
        (lambda: renamed("WordDocument"), "the Word format is not read"),
        (lambda: renamed("Other"), "the OLE format is not read"),
        (lambda: ods_of("", kind="text"), "Writer"),
        (lambda: b'<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?><Workbook/>', "XML Spreadsheet"),
        (lambda: xls(Sheet(SWS))[:1500], "damaged"),
        (lambda: edited(xlsx(Sheet(SWS)), SHEET, "</worksheet>", ""), "damaged"),
        (lambda: ods_of("<table:table>"), "damaged"),
    ],
)
def test_a_refusal_names_the_true_cause(saved, make, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(make()))
