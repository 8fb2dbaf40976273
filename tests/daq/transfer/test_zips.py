"""A ZIP counts as a folder."""

import io
import stat
import tempfile
import zipfile

import pytest

from daq.transfer import _zip, lookup
from tests.daq.formats.test_delivered_borings import delivery, sample, summary
from tests.support import EXAMPLES, photograph, stored

SHEET = b"# water_table_m: 1\ndepth_m,wsw_kn,half_turns\n0.25,1,4\n"


class Cp932(zipfile.ZipInfo):
    """A name as Windows writes it."""

    def _encodeFilenameFlags(self):
        return self.orig_filename.encode("cp932"), self.flag_bits


def packed(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data, method, 1)
    return buffer.getvalue()


@pytest.fixture
def zipped(tmp_path, monkeypatch):
    """Writes a ZIP. Afterwards, nothing may be left in the temporary folder, or beside it."""
    (scratch := tmp_path / "a/b/scratch").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))

    def write(members, name="job.zip"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(members if isinstance(members, bytes) else packed(members))
        return tmp_path / name

    yield write
    assert sorted((tmp_path / "a").rglob("*")) == [scratch.parent, scratch]


def test_a_delivery_with_windows_names(sds, db, zipped, tmp_path):
    delivery(tmp_path / "job", [summary(sample(砂分=90))], survey="")
    parts = ("DATA\\BED0001.XML", "TEST\\STB0001.XML")
    path = zipped(
        {Cp932(f"表層ソ\\{name}"): (tmp_path / "job" / name.replace("\\", "/")).read_bytes() for name in parts}
    )
    (outcome,) = sds("import", path, "--json").json
    assert (outcome["lot"], outcome["file"]) == ("表層ソ", str(path / "表層ソ/DATA/BED0001.XML"))
    assert stored(db, "B-1").lab_fines[0].fc_pct == 10 and "1 already stored" in sds("import", tmp_path / "job").out
    assert sds("assess", path, "--json").json[0]["slices"] == sds("assess", "B-1", "--json").json[0]["slices"]


def test_sheets_take_the_zips_name_for_their_lot_and_errors_name_the_member(sds, zipped):
    path = zipped(
        {"東.csv": SHEET, "bad.csv": SHEET + b"0.5,1,x\n", "a.pdf": b"", "__MACOSX/._a.csv": b""}, "山田邸.zip"
    )
    run = sds("screen", path, "--no-bands", "--json")
    (lot,) = run.json
    assert (run.status, lot["lot"], lot["governing_point"]) == (1, "山田邸", "東")
    assert f"{path / 'bad.csv'}, line 4" in run.err and {"unread", "passed_over"} <= set(lot["warning_codes"])
    again = sds("import", path, "--json")
    assert [each["status"] for each in again.json] == ["failed", "added", "skipped"]
    assert "scratch" not in run.out + run.err + again.out + again.err


def test_zips_in_a_folder_and_in_a_zip(sds, zipped):
    zipped({"p1.csv": SHEET, "more.zip": packed({"p2.csv": SHEET})}, "in/job.zip")
    folder = zipped({"a.jpg": b""}, "in/photos.zip").parent
    run = sds("import", folder, "--lot-from-folder", "--json")
    assert [(each["lot"], each["file"]) for each in run.json] == [
        ("more", str(folder / "job.zip/more.zip/p2.csv")),
        ("job", str(folder / "job.zip/p1.csv")),
        (None, str(folder / "photos.zip")),
    ]


def test_a_zip_beside_its_own_files_is_not_a_second_lot(sds, zipped):
    folder = zipped({"p1.csv": SHEET}, "in/job.zip").parent
    (folder / "p1.csv").write_bytes(SHEET)
    run = sds("screen", folder, "--no-bands", "--json")
    assert [each["point_count"] for each in run.json] == [1] and "here already" in run.err


def test_its_house_counts(sds, db, tmp_path):
    house = (EXAMPLES / "lot/house.toml").read_text("utf-8").partition("[site]")[0] + '\n[site]\nphotos = ["n.png"]\n'
    photograph(tmp_path / "n.png")
    members = {"p1.csv": SHEET, "house.toml": house, "n.png": (tmp_path / "n.png").read_bytes()}
    (path := tmp_path / "job.zip").write_bytes(packed(members))
    assert not sds("screen", path, "--no-bands", "--json").json[0]["house_assumed"]
    assert [each.name for each in lookup.lots([str(path)], db)[0].site.photos] == ["n.png"]
    assert sds("import", path).status == 0 and sds("site", "job", "--json").json["photos"] == ["n.png"]


LINK = zipfile.ZipInfo("link.csv")
LINK.external_attr = (stat.S_IFLNK | 0o777) << 16


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("../../../../x.csv", "leads out"),
        ("d\\..\\..\\..\\..\\..\\x.csv", "leads out"),
        ("/x.csv", "leads out"),
        ("C:x.csv", "leads out"),
        ("\\\\server\\share\\x.csv", "leads out"),
        (LINK, "a link"),
        ("d/NUL.csv", "Windows"),
        ("d /x.csv", "Windows"),
        ("ab:c.csv", "Windows"),
        ("P1.CSV", "but for case"),
        ("p1.csv/x.csv", "cannot be unpacked"),
    ],
)
def test_a_member_that_is_not_safe_fails_alone(db, zipped, name, words):
    errors = []
    (lot,) = lookup.lots([str(zipped({"p1.csv": SHEET, name: SHEET}))], db, on_error=errors.append)
    (error,) = errors
    assert (len(lot.soundings), len(lot.unread)) == (1, 1) and words in error.cause and "job.zip" in error.source
    assert "scratch" not in str(error)


def with_field(data, offset, value):
    """With a field of the first member's entry in the list changed."""
    at = data.index(b"PK\x01\x02") + offset
    return data[:at] + value + data[at + len(value) :]


ONE = packed({"p1.csv": SHEET})


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (with_field(ONE, 8, b"\x01"), "encrypted"),
        (packed({"p1.csv": SHEET}, zipfile.ZIP_BZIP2), "Deflate"),
        (ONE[:-30], "damaged"),
        (with_field(ONE, 16, b"\0\0\0\0"), "cannot be unpacked"),
        (with_field(ONE, 24, b"\x08\0\0\0"), "cannot be unpacked"),
        (with_field(ONE, 24, b"\0\0\0\x02"), "past a limit"),
        (with_field(packed({"a.csv": b"", "a.jpg": bytes(1 << 18)}, zipfile.ZIP_STORED), 27, b"\x02"), "past a limit"),
        (packed({"a.zip": packed({"b.zip": ONE})}), "past a limit"),
        (packed({f"{i}/{i}/p.csv": b"" for i in range(8)}), "past a limit"),
        (packed({f"{i}.zip": packed(dict.fromkeys("abcde", b"")) for i in range(4)}), "past a limit"),
        (packed({"a.pdf": b""}), "a.pdf"),
    ],
    ids=range(11),
)
def test_refusals(sds, zipped, monkeypatch, data, words):
    monkeypatch.setattr(_zip, "MAX_ENTRIES", 20)
    assert sds("import", zipped(data)).refused("job.zip", words)
