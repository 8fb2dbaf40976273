import pytest

from daq.disk import toml_files
from daq.errors import InputError
from tests.support import EXAMPLES, LOG


@pytest.mark.parametrize("line", ["{} = 1", "[{}]", "[[{}]]", "x = {{ {} = 1 }}", "{}"])
@pytest.mark.parametrize("part", ["a", '"a.\\"b"', " 'a' ", "1"])
def test_a_long_dotted_key_is_refused_at_its_line(line, part):
    with pytest.raises(InputError, match=r"f, line 2: .*8 dotted parts"):
        toml_files.parse_toml("# a comment\n" + line.format(".".join([part] * 10)), "f")


def test_dots_in_values_and_comments_are_no_key():
    text = f'a.b.c.d.e.f.g.h = [{"1.5," * 400}]  # and so on {"." * 80}\nport = "192.168.0.1"'
    assert toml_files.parse_toml(text, "f")["port"] == "192.168.0.1"


def test_too_many_values():
    with pytest.raises(InputError, match="30,000 keys and values"):
        toml_files.parse_toml(f"a = [{'{},' * 16_000}]", "f")


def test_every_kind_of_toml_is_held_to_the_limits(sds, home):
    (path := home / "long.toml").write_text("a." * 100 + "a = 1")
    assert sds("foundation", EXAMPLES / "lot", "--house", path).refused("long.toml, line 1", "dotted")
    assert all(sds("assess", LOG, option, path).refused("dotted") for option in ("--mapping", "--coefficients"))
    path.rename(home / "settings.toml")
    assert sds("assess", LOG).refused("settings.toml", "dotted")
