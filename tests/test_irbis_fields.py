"""ИРБИС's own fields: what they are read as, and how a change is written back."""

import io

import pytest
from irbis_base import own
from sheets import decide, save, save_csv, table
from sheets import load as load_sheet

import rusmarc
from rusmarc.records.formats.iso2709.writing import pack

ATHRA = "#920: ATHRA\n#210: ^AГорький^BМ.^GМаксим^91\n#410: ^AПешков^BА. М.^91\n*****\n"
ATHRA += "#920: ATHRA\n#210: ^AНикон^Cпатриарх^90\n#410: ^AМинов^BН.^91\n*****\n"
ATHRA += "#920: ATHRC\n#210: ^AЛесной институт^CТомск\n#410: ^AЛесинститут\n*****\n"


def record(*fields, **options):
    return next(rusmarc.read(own(*fields, **options).encode()))


def fixed(*fields, title="^AТруды", kind="PAZK", **options):
    """The name fields after `fix --unsafe`, which a second run must leave alone."""
    stream = io.BytesIO()
    old = record(*fields, title=title, kind=kind)
    rusmarc.write(rusmarc.fix(old, unsafe=True, **options).record, stream)
    assert not rusmarc.fix(next(rusmarc.read(stream.getvalue())), unsafe=True, **options).changes
    return [line[1:] for line in stream.getvalue().decode().splitlines()[3:-1]]


@pytest.mark.parametrize(
    ("kind", "fields", "headings"),
    [
        (
            "PVK",
            ["710: ^AСимпозиум по химии^D5^F1991^EТверь"],
            ["710 Симпозиум по химии (5 ; 1991 ; Тверь)."],
        ),
        (
            "PAZK",
            ["971: ^BКонференция^D3^F2019", "710: ^AЛесной институт^CОмск"],
            ["710 Лесной институт (Омск). Конференция (3 ; 2019)."],
        ),
        (
            "PVK",
            ["710: ^AСъезд врачей^D1", "971: ^BСъезд химиков^D3"],
            ["710 Съезд врачей (1).", "711 Съезд химиков (3)."],
        ),
        (
            "PAZK",
            ["972: ^AСъезд геологов^F2020^HТомск^EОмск^IТверь"],
            ["711 Съезд геологов (2020 ; Омск ; Томск ; Тверь)."],
        ),
        (
            "SPEC",
            ["962: ^AФорум учителей^D4^F2021^EТверь^ZДА"],
            ["710 Форум учителей (4 ; 2021 ; Тверь)."],
        ),
        (
            "PAZK",
            ["710: ^AМинистерство финансов^SРоссийская Федерация"],
            ["710 Российская Федерация. Министерство финансов."],
        ),
        ("PAZK", ["970: ^AПушкин^BА. С.^91"], ["701 Пушкин, А. С."]),
        ("PAZK", ["700: ^AНикон^Cигумен^L1"], ["700 Никон (игумен)."]),
        ("SPEC", ["700: ^AПушкин^BА. С.", "961: ^AПушкин^BА. С.^ZДА"], ["700 Пушкин, А. С."] * 2),
    ],
)
def test_sound_fields_print_and_raise_no_alarm(kind, fields, headings):
    found = record(*fields, kind=kind)
    assert [f"{heading.tag} {heading}" for heading in rusmarc.headings(found)] == headings
    assert [f.code for f in rusmarc.audit(found) if f.severity != "notice"] == []
    assert fixed(*fields, kind=kind) == fields


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("700: ^AНикон^Cигумен", "700: ^AНикон^Cигумен^L1"),
        ("700: ^aПетр^dI", "700: ^aПетр^dI^l1"),
        ("700: ^AСоколов^BВ. С.^L1", "700: ^AСоколов^BВ. С."),
        ("702: ^AОрлов^BЯ.^4    ред.", "702: ^AОрлов^BЯ.^4340 ред."),
        ("702: ^AОрлов^BЯ.^4Ред., сост.", "702: ^AОрлов^BЯ.^4340 Ред.^5220 сост."),
        ("702: ^4570 орг.^5570 докл.^AОрлов^BЯ.Л.", "702: ^4570 орг.^5570 докл.^AОрлов^BЯ. Л."),
        ("702: ^4730 с нем.^AОрлов^BЯ.^Cред.", "702: ^4730 с нем.^AОрлов^BЯ.^5340 ред."),
        ("961: ^AОрлов^BЯ.^Cред.", "961: ^AОрлов^BЯ.^4340 ред."),
        ("700: ^4730 пер.^AОрлов^BЯ.^Rзаметка", "702: ^4730 пер.^AОрлов^BЯ.^Rзаметка"),
        ("972: ^AСъезд геологов^D2-й^EОмск^HТомск", "972: ^AСъезд геологов^D2^EОмск^HТомск"),
        ("972: ^AСъезд геологов^Eг. Омск^Hг. Томск", "972: ^AСъезд геологов^EОмск^HТомск"),
        ("972: ^AСъезд геологов^EМ.^HТомск", "972: ^AСъезд геологов^EМосква^HТомск"),
        ("711: ^AСъезд геологов (2 ; 2020 ; Омск)", "972: ^AСъезд геологов^D2^EОмск^F2020"),
        ("711: ^AМ-во финансов^SРоссия^RМинфин", "711: ^AМинистерство финансов^SРоссия^RМинфин"),
    ],
)
def test_change_is_written_in_its_own_terms(before, after):
    assert fixed(before) == [after]


@pytest.mark.parametrize(
    "fields",
    [
        ["702: ^4570 орг.^AОрлов^BЯ.", "702: ^4570 докл.^AОрлов^BЯ."],
        ["701: ^AОрлов^BЯ.^ROrlov", "701: ^AОрлов^BЯ.^RОрлов-Тверской"],
        ["702: ^4340 ред.^AОрлов^BЯ.", "961: ^4340 ред.^AОрлов^BЯ."],
    ],
)
def test_fields_that_differ_only_in_what_is_hidden_are_no_duplicates(fields):
    assert (fixed(*fields), rusmarc.audit(record(*fields), select=["RSP01"])) == (fields, [])


def test_author_named_in_the_contents_is_not_missing():
    title = "^AПовести^FН. В. Гоголь"
    assert rusmarc.audit(record(title=title), select=["TTL001"])
    assert not rusmarc.audit(record("922: ^FГоголь Н.В.^CНос", title=title), select=["TTL001"])


@pytest.mark.parametrize("route", ["file", "stream", "workers"])
def test_new_role_gets_the_words_that_the_file_uses(tmp_path, route):
    title = "^AТруды^Gсост. И. И. Иванов"
    assert fixed("702: ^AИванов^BИ. И.", title=title) == ["702: ^AИванов^BИ. И.^4220 сост."]
    text = own("702: ^AИванов^BИ. И.", title=title) + own("300: " + "x" * 9000) * 130
    text += "".join(own(f"702: ^4220 {words}^AИн^BА.") for words in ("Сост.", "сост.", "Сост."))
    (tmp_path / "in.txt").write_bytes(text.encode())
    source = io.BytesIO(text.encode()) if route == "stream" else tmp_path / "in.txt"
    rusmarc.fix_files(source, tmp_path / "out.txt", unsafe=True, jobs=1 + (route == "workers"))
    wanted = text.replace("^BИ. И.", "^BИ. И.^4220 Сост.")
    assert (tmp_path / "out.txt").read_bytes() == wanted.encode()


@pytest.mark.parametrize(
    "text",
    [
        "#903: K\n#700: ^AПушкин^BА.С.\n#2147483647: {0A1B}\n*****\n" * 2,
        "Выгрузка\n" + "# 903: K\n# 700: ^AПушкин^BА.С.\n*****\n" * 2,
        "903#K\n700#^AПушкин^BА.С.\n920#PAZK\n*****\n" * 2,
        "200#^AКнига\r\n903#K\r\n700#^AПушкин^BА.С.\r\n\r\n" * 2,
    ],
)
def test_spellings_of_the_text_are_kept(run, text):
    records = list(rusmarc.read(text.encode()))
    assert [(r.id, *map(str, rusmarc.headings(r))) for r in records] == [("K", "Пушкин, А. С.")] * 2
    result = run("fix", "-", "-o", "-", stdin=text)
    assert (result.status, result.out) == (0, text.replace("А.С.", "А. С."))


@pytest.mark.parametrize("mark", ["^", "\x1f"])
@pytest.mark.parametrize("blanks", ["", "  "])
@pytest.mark.parametrize("codes", [str.upper, str.lower])
def test_iso_2709_keeps_its_layout(tmp_path, mark, blanks, codes):
    def iso(initials, encoding="cp1251"):
        a, b = codes(f"{mark}a"), codes(f"{mark}b")
        fields = {"200": f"{a}Труды", "700": f"{a}Пушкин{b}{initials}", "903": "K", "920": "PAZK"}
        encoded = [(tag, (blanks + text).encode(encoding)) for tag, text in fields.items()]
        return pack(b"00000nam  2200000   450 ", encoded)

    (old,) = rusmarc.read(iso("А.С."))
    assert (old.id, rusmarc.fix(old).record.as_marc()) == ("K", iso("А. С."))
    rusmarc.fix_files(iso("А.С."), tmp_path / "out.iso", to_encoding="utf-8")
    assert (tmp_path / "out.iso").read_bytes() == iso("А. С.", "utf-8")
    rusmarc.fix_files(iso("А.С."), tmp_path / "job.gbl")
    stored = f"='{codes('^a')}Пушкин{codes('^b')}А.С.'"
    assert stored in (tmp_path / "job.gbl").read_text("cp1251")


def test_record_too_long_for_iso_2709_is_still_in_own_fields():
    fields = [("330", b"^C" + b"x" * 9000), ("700", "^AПушкин^BА.С.".encode()), ("903", b"K")]
    data = pack(b"00000nam  2200000   450 ", fields).replace(b"x" * 9000, b"x" * 11000)
    (found,) = rusmarc.read(data)
    assert (found.id, *map(str, rusmarc.headings(found))) == ("K", "Пушкин, А. С.")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("702: ^4340 ред.^AПешков^BА. М.", "702: ^4340 ред.^AГорький^BМ.^GМаксим"),
        ("700: ^AГорький^BМ.^GМаксим", "700: ^AГорький^BМ.^GМаксим"),
        ("700: ^AМинов^BН.", "700: ^AНикон^Cпатриарх^L1"),
        ("711: ^AЛесинститут", "711: ^AЛесной институт^CТомск"),
    ],
)
def test_own_authority_base(before, after):
    known = rusmarc.Authorities(ATHRA.encode())
    assert fixed(before, authorities=known) == [after]
    assert rusmarc.audit(record(after), authorities=known, select=["AUT"]) == []


def test_rows_show_the_stored_field(run):
    text = own("700: ^AПушкин^BА.С.^U2", key="84/П91")
    both = {"stored": "#700: ^AПушкин^BА.С.^U2", "stored_fixed": "#700: ^AПушкин^BА. С.^U2"}
    for command in (["audit"], ["fix", "--diff"]):
        (row,) = run(*command, "-", "--format", "jsonl", stdin=text).rows
        assert row.items() >= (both | {"id": "84/П91"}).items()
        assert both["stored"] in run(*command, "-", stdin=text).out
    plain = run("audit", "-", "--format", "jsonl", stdin="200 1#$aA\n700 #1$aПушкин$bА.С.\n")
    assert plain.rows[0]["stored"] is None


@pytest.mark.parametrize("saving", ["xlsx", "csv"])
@pytest.mark.parametrize(
    ("cells", "after"),
    [
        ({"decision": "да"}, "702: ^4340 ред.^AИн^BА. Б.^U2"),
        ({"decision": "^4340 гл. ред.^AИн^BА.Б."}, "702: ^4340 гл. ред.^AИн^BА.Б."),
        ({"decision": "да", "stored_fixed": "#970: ^AИн^BА. Б.^91"}, "970: ^AИн^BА. Б.^91"),
        ({"decision": "да", "fixed": "702 #1$aИн$bВ.$4340"}, "702: ^4340 ред.^AИн^BВ.^U2"),
        ({"decision": "#200: ^AИн"}, None),
        ({"decision": "#702: ^АИн"}, None),  # a Cyrillic code
    ],
)
def test_sheet_takes_the_field_as_irbis_spells_it(run, tmp_path, saving, cells, after):
    before = "702: ^4340 ред.^AИн^BА.Б.^U2"
    (tmp_path / "in.txt").write_bytes(own(before).encode())
    run("audit", "in.txt", "-o", "sheet.xlsx")
    rows = load_sheet(tmp_path / "sheet.xlsx")
    decide(rows, "", code="PER002").update(cells)
    if saving == "csv":
        del rows[0]["sheet_version"]
    sheet = (save if saving == "xlsx" else save_csv)(tmp_path / f"decided.{saving}", table(rows))
    result = run("fix", "in.txt", "--apply", sheet, "-o", "-")
    assert (result.status, result.out) == (0 if after else 1, own(after or before))


def test_names_sheet_takes_a_name_as_irbis_spells_it(run, tmp_path):
    text = own("702: ^4340 ред.^AПушкин^BА. С.^U2")
    (tmp_path / "in.txt").write_bytes(text.encode())
    run("names", "in.txt", "-o", "names.xlsx")
    rows = load_sheet(tmp_path / "names.xlsx")
    rows[0]["decision"] = "^AПушкин^BА. С.^F1799-1837"
    result = run("fix", "in.txt", "--apply", save(tmp_path / "done.xlsx", table(rows)), "-o", "-")
    assert (result.status, result.out) == (0, text.replace("^U2", "^U2^F1799-1837"))


def test_man_whose_surname_looks_like_a_genitive_is_left_alone():
    field = "702: ^4340 ред.^AПолевой^BН. А."
    assert fixed(field, title="^AКарта^Fред. Н. А. Полевой") == [field]
    field = "702: ^4340 ред.^AСмирновой^BН. А."
    assert fixed(field, title="^AКарта^Fред. Н. А. Смирновой") == [field]
    assert "Смирнова" in fixed(field, title="^AКарта^Fпод ред. Н. А. Смирновой")[0]


def test_heading_rows_give_the_stored_field(run):
    stored = [
        "702: ^4340 ред.^AИн^BА.",
        "702: ^4340 гл. ред.^AИн^BА.",
        "710: ^AСоюз",
        "971: ^BСъезд",
    ]
    rows = run("headings", "-", "--format", "jsonl", stdin=own(*stored)).rows
    first, second, *joined = (f"#{field}" for field in stored)
    assert [row["stored"] for row in rows] == [first, second, " ".join(joined)]
