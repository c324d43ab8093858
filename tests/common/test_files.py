import pytest

from apps.common.errors import InputError
from apps.common.files import parse_json, read_bytes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"])
def test_json_reads_the_same_in_every_usual_encoding(encoding):
    assert parse_json('{"имя": "Котёл № 1"}\r\n'.encode(encoding)) == {"имя": "Котёл № 1"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" ", "файл пуст"),
        (b'{"a": 1\n"b": 2}', "строка 2, позиция 1: ошибка JSON: нужна запятая"),
        (b'{"a": 1, "a": 2}', "a: поле задано дважды"),
        (b"[" * 100_000, "слишком глубокая вложенность"),
    ],
    ids=["empty", "comma", "repeat", "depth"],
)
def test_broken_json_names_the_place_and_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        parse_json(data)


def test_a_file_over_the_limit_is_refused(tmp_path):
    (tmp_path / "big").write_bytes(bytes(2**20 + 1))
    with pytest.raises(InputError, match="больше 1 МБ"):
        read_bytes(tmp_path / "big", 2**20)
