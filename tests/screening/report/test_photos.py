import io

from PIL import Image

from screening.report import photos


def test_a_photograph_is_turned_upright_and_made_small(tmp_path):
    picture, exif = Image.new("RGB", (3000, 1500), "white"), Image.Exif()
    picture.paste("black", (0, 0, 1500, 1500))
    exif[0x0112] = 6  # the left side is the top
    picture.save(tmp_path / "a.jpg", exif=exif)
    (photo,), left_out = photos.load([str(tmp_path / "a.jpg")])
    shown = Image.open(io.BytesIO(photo.jpeg)).convert("L")
    assert shown.size == (450, 900) and shown.getpixel((400, 50)) < 20 < shown.getpixel((50, 850))
    assert not left_out and not shown.getexif()


def test_one_that_cannot_be_read_is_named_with_the_cause(tmp_path):
    Image.effect_noise((200, 200), 50).save(cut := tmp_path / "cut.png")
    cut.write_bytes(cut.read_bytes()[:2000])
    (tmp_path / "text.jpg").write_text("not a picture")
    found, left_out = photos.load([str(tmp_path / name) for name in ("cut.png", "text.jpg", "none.jpg")])
    assert not found and ["cannot be read" in each.warning(True) for each in left_out] == [True, True, False]
    assert left_out[2].warning(False).startswith("The photograph none.jpg was not found")


def test_sixteen_bits_of_grey_stay_grey(tmp_path):
    Image.new("I;16", (8, 8), 25_700).save(tmp_path / "a.png")
    (photo,), _left_out = photos.load([tmp_path / "a.png"])
    assert Image.open(io.BytesIO(photo.jpeg)).getpixel((4, 4)) == (100, 100, 100)
