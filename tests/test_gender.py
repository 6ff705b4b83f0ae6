import pytest

from rusmarc.language.gender import gender


@pytest.mark.parametrize(
    ("surname", "forenames", "additions", "expected"),
    [
        ("Пушкин", "А. С.", (), "masc"),
        ("Ахматова", "А. А.", (), "femn"),
        ("Ковалевская", "", (), "femn"),
        ("Шевченко", "Тарас Григорьевич", (), "masc"),
        ("Шевченко", "Ольга Петровна", (), "femn"),
        ("Косач", "Лариса Петрівна", (), "femn"),
        ("Остин", "Джейн", (), "femn"),
        ("", "Екатерина", (), "femn"),
        ("", "Никита", (), "masc"),
        ("", "Пётр", (), "masc"),
        ("", "Милена Павлович", (), "femn"),
        ("Шмидт", "О.", ("графиня",), "femn"),
        ("Шмидт", "О.", ("прот.",), "masc"),
        ("Шмидт", "О.", ("историк, протоиерей",), "masc"),
        ("", "Мария", ("жена императора",), "femn"),
    ],
)
def test_gender_is_told(surname, forenames, additions, expected):
    assert gender(surname, forenames, additions) == expected


@pytest.mark.parametrize(
    ("surname", "forenames", "additions"),
    [
        ("Шевченко", "Т. Г.", ()),
        ("Остин", "Д.", ()),
        ("Щербина", "В.", ()),
        ("Черных", "Саша", ()),
        ("Иванов", "Мария", ()),
        ("Шмидт", "О.", ("имп.",)),
        ("Smith", "John", ()),
        ("", "", ()),
    ],
)
def test_a_doubtful_gender_is_not_guessed(surname, forenames, additions):
    assert gender(surname, forenames, additions) is None
