"""Checking names against an authority file: `--authority` and `Authorities`."""

import io
import pickle

import pytest
from test_names import FIELDS, catalogue

import rusmarc
from rusmarc.names.authorities import Authorities

LEADER = "LDR 00000nx  a2200000   450 "
GORKY = "$3RU\\T\\1$aГорький$bМ.$gМаксим$f1868-1936"


def authority_file(*records):
    """Line text. A record is its fields, numbered in turn unless it has its own 001."""
    texts = []
    for n, fields in enumerate(records, 1):
        number = [] if "001 " in fields else [f"001 RU\\T\\{n}"]
        head = number if fields.startswith("LDR") else [LEADER, *number]
        texts.append("\n".join([*head, *fields.split(" ¶ ")]) + "\n")
    return "\n".join(texts).encode()


FILE = authority_file(
    "200 #1$aГорький$bМ.$gМаксим$f1868-1936 ¶ 400 #1$5e$aПешков$bА. М. ¶ 700 #1$7ba$aGorky$gMaxim",
    "200 #1$aТолстой$bА. К.$gАлексей Константинович$f1817-1875",
    "200 #1$aТолстой$bА. Н.$gАлексей Николаевич",
    "210 02$aРоссийская академия наук$cМосква ¶ 410 02$aРАН",
    "220 ##$aРомановы$cдинастия",
    "243 #1$aРоссия$tЗаконы ¶ 443 #1$aРоссийская империя$tЗаконы",
    "200 #1$aГорький$bМ.$gМаксим$f1868-1936$xБиография",
    "200 #1$aЗуев$bИ. ¶ 410 02$aМастерская Зуева",
    "200 #1$aУэллс$bГ.$gГерберт ¶ 400 #1$aУэллс$bХ.",
    "200 #1$aСемёнов$bЮ. С.",
    "200 #1$aБлок$bА. А.",
    "LDR 00000dx  a2200000   450  ¶ 001 RU\\T\\11 ¶ 200 #1$aБлок$bА. А.",
)
KNOWN = Authorities(FILE)


def record_of(fields):
    return next(rusmarc.read(catalogue(fields).encode()))


@pytest.mark.parametrize(
    ("field", "code", "fixed"),
    [
        (f"700 #1{GORKY}", None, None),
        ("700 #1$3ru\\t\\1$aГорький,$gМаксим$f1868–1936", None, None),
        ("700 #1$3RU\\T\\1$aGorky$gMaxim", None, None),
        ("790 #1$3RU\\T\\1$aПешков$bА. М.", None, None),
        ("700 #1$3BY-NLB-5$aГорький$bМ.", None, None),
        ("700 #1$aЧехов$bА. П.", None, None),
        ("700 #1$aГорький", None, None),
        ("710 02$aМастерская Зуева", None, None),
        ("700 #1$aГорький$bМ.$f1950-", None, None),
        ("700 #1$aПешков$bА. М.$f1950-", None, None),
        ("700 #1$aБлок$bА. А.", None, None),
        ("710 02$aРоссийская академия наук$bАрхив", None, None),
        ("700 #1$3RU\\T\\99$aГорький$bМ.", "AUT001", None),
        ("700 #1$3RU\\T\\11$aБлок$bА. А.", "AUT001", None),
        ("700 #1$3RU\\T\\2$aЧехов$bА. П.", "AUT002", None),
        ("700 #1$3RU\\T\\2$aТолстой$bА. Н.", "AUT002", None),
        ("700 #1$3RU\\T\\2$aТолстой$gАндрей", "AUT002", None),
        ("700 #1$3RU\\T\\10$aСемёнова$bЮ. С.", "AUT002", None),
        ("700 #1$3RU\\T\\4$aГорький$bМ.", "AUT002", None),
        ("710 02$3RU\\T\\4$aРоссийская академия наук$bАрхив", "AUT002", None),
        ("700 #1$3RU\\T\\1$aГорький$bМ.", "AUT003", f"700 #1{GORKY}"),
        ("700 #1$3RU\\T\\1$aГоркий$bМ.$f1868-1963", "AUT003", f"700 #1{GORKY}"),
        ("700 #1$aСеменов$bЮ. С.$3ru\\t\\10", "AUT003", "700 #1$aСемёнов$bЮ. С.$3ru\\t\\10"),
        ("700 #1$3RU\\T\\1$aПешков$bА. М.", "AUT004", f"700 #1{GORKY}"),
        (
            "702 #0$6z01$aПешков$gАлексей Максимович$cписатель$pИМЛИ$4390$5RU:1$xсвое",
            "AUT004",
            "702 #1$3RU\\T\\1$6z01$aГорький$bМ.$gМаксим$f1868-1936$pИМЛИ$4390$5RU:1$xсвое",
        ),
        ("700 #1$aУэллс$bХ.", "AUT004", "700 #1$3RU\\T\\9$aУэллс$bГ.$gГерберт"),
        ("712 02$aРАН$4475", "AUT004", "712 02$3RU\\T\\4$aРоссийская академия наук$cМосква$4475"),
        ("740 #1$aРоссийская империя$tЗаконы", "AUT004", "740 #1$3RU\\T\\6$aРоссия$tЗаконы"),
        ("700 #1$aГорький М.", "AUT005", f"700 #1{GORKY}"),
        ("710 02$aРос. акад. наук", "AUT005", "710 02$3RU\\T\\4$aРоссийская академия наук$cМосква"),
        ("720 ##$aРомановы", "AUT005", "720 ##$3RU\\T\\5$aРомановы$cдинастия"),
        (
            "700 #1$aТолстой$bА.$f1817-1875",
            "AUT005",
            "700 #1$3RU\\T\\2$aТолстой$bА. К.$gАлексей Константинович$f1817-1875",
        ),
        ("700 #1$aТолстой$gАлексей", "AUT006", None),
        ("700 #1$aЗуев$gИван Ильич", "AUT006", None),
    ],
)
def test_findings_and_fixes(field, code, fixed):
    record = record_of(field)
    found = rusmarc.audit(record, select="AUT", authorities=KNOWN)
    expected = [(code, fixed and "unsafe", fixed)] if code else []
    assert [(finding.code, finding.fix, finding.fixed) for finding in found] == expected
    assert not rusmarc.fix(record, select="AUT", authorities=KNOWN).changes
    changes = rusmarc.fix(record, unsafe=True, select="AUT", authorities=KNOWN).changes
    assert [change.after for change in changes] == ([fixed] if fixed else [])


def test_several_candidates_are_named_in_both_languages():
    record = record_of("700 #1$aТолстой$bА.")
    for lang, words in (("en", "fits several"), ("ru", "подходят несколько")):
        (finding,) = rusmarc.audit(record, select="AUT", authorities=KNOWN, lang=lang)
        for text in (words, "Толстой, А.", "RU\\T\\2", "Алексей Николаевич"):
            assert text in finding.message


@pytest.mark.parametrize(
    "field",
    [
        *(field for field in FIELDS[::4] if "¶" not in field and "$3" not in field),
        "700 #0$aПУШКИН$bА.С$gАлександр Сергеевич$cпоэт, акад.$f1799 - 1837 гг.",
        "700 #1$aИванов$bА. Б.$gПетр Ильич",
        "700 #1$aВиталий (Гречулевич)$cВиталий (Гречулевич, Василий; 1822-1885), еп.",
        "710 12$aV Всерос. науч. конф.$eг. Томск",
        "710 02$aМОСКОВСКИЙ ГОС. УН-Т. Ист. фак. (Москва)",
    ],
)
def test_other_rules_may_respell_the_accepted_form_without_a_fight(field):
    tag = {"70": "200", "71": "210", "72": "220", "74": "243"}[field[:2]]
    known = Authorities(authority_file(tag + field[3:]))
    first = rusmarc.fix(record_of(field), unsafe=True, authorities=known)
    assert "RU\\T\\1" in first.record[field[:3]].get_subfields("3")
    assert len(first.changes) < 20
    assert not rusmarc.fix(first.record, unsafe=True, authorities=known).changes
    assert not rusmarc.audit(first.record, select="AUT", authorities=known)


def test_a_real_catalogue_checked_against_its_own_names_settles(corpus):
    for file in ("irbis-theology.iso", "ruslan-tatar.mrc"):
        records = list(rusmarc.read(corpus / file))[::5]
        headings = [heading for record in records for heading in rusmarc.headings(record)]
        names = {
            f"2{h.tag[1]}0 {h.indicators.replace(' ', '#')}"
            + "".join(f"${code}{value}" for code, value in h.subfields if code in "abcdefg")
            for h in headings
            if h.tag[:2] in ("70", "71")
        }
        known = Authorities(authority_file(*sorted(names)))
        fixed = [rusmarc.fix(record, unsafe=True, authorities=known) for record in records]
        assert any(change.code == "AUT005" for result in fixed for change in result.changes)
        for result in fixed:
            assert not rusmarc.fix(result.record, unsafe=True, authorities=known).changes


def test_every_kind_of_source_gives_the_same_index(tmp_path):
    path = tmp_path / "known.txt"
    path.write_bytes(FILE)
    rusmarc.write(rusmarc.read(FILE), tmp_path / "known.xml")
    sources = [path, str(tmp_path / "known.xml"), io.BytesIO(FILE), list(rusmarc.read(FILE))]
    for known in [*map(Authorities, sources), pickle.loads(pickle.dumps(KNOWN))]:
        assert len(known) == 12
        (finding,) = rusmarc.audit(record_of("700 #1$aПешков$bА. М."), authorities=known)
        assert finding.fixed == f"700 #1{GORKY}"


def test_line_text_needs_no_leader():
    known = Authorities("001 7\n200 #1$aФет$bА. А.\n".encode())
    (finding,) = rusmarc.audit(record_of("700 #1$aФет$bА. А."), authorities=known)
    assert finding.fixed == "700 #1$37$aФет$bА. А."


@pytest.fixture
def files(tmp_path):
    def write(*records):
        (tmp_path / "known.txt").write_bytes(FILE)
        (tmp_path / "in.txt").write_bytes(catalogue(*records).encode())

    return write


def test_the_command_fixes_embedded_names_in_workers_and_only_once(run, files, tmp_path):
    record = f"330 ##$a{'Аннотация. ' * 400} ¶ 463 #1$12001#$aМать$1700#1$aПешков$bА.М."
    files(*[record] * 200)
    options = ("--unsafe", "--authority", "known.txt", "--jobs", "2")
    assert run("fix", "in.txt", "-o", "once.txt", *options).status == 0
    assert run("fix", "once.txt", "-o", "twice.txt", *options).status == 0
    once = (tmp_path / "once.txt").read_bytes()
    assert once.decode().count(GORKY) == 200
    assert (tmp_path / "twice.txt").read_bytes() == once


@pytest.mark.parametrize("command", ["audit", "names"])
def test_files_given_the_wrong_way_round_are_refused_with_a_hint(run, files, tmp_path, command):
    files("700 #1$aФет$bА. А.")
    for arguments, hint in [
        (["in.txt", "--authority", "in.txt"], "in.txt: no authority record"),
        (["known.txt"], "Give it with --authority"),
        (["in.txt", "--authority", "missing.iso"], "missing.iso"),
        (["in.txt", "--authority", "known.txt", "-o", "known.txt"], "will not be overwritten"),
    ]:
        result = run(command, *arguments)
        assert (result.status, result.out) == (2, "")
        assert hint in result.err
    assert (tmp_path / "known.txt").read_bytes() == FILE


def test_an_unreadable_authority_record_is_named_and_the_rest_are_used(run, files, tmp_path):
    files("700 #1$aПешков$bА. М.")
    whole = b"".join(record.as_marc() for record in rusmarc.read(FILE))
    (tmp_path / "cut.iso").write_bytes(whole[:-60])
    result = run("audit", "in.txt", "--authority", "cut.iso")
    assert "AUT004" in result.out
    assert "cut.iso, record 12" in result.err


def test_the_index_takes_the_file_as_evidence(run, files):
    files(
        "700 #1$aПешков$gАлексей Максимович",
        "700 #1$aГорький$bМ.",
        "700 #1$3RU\\T\\1$aЧехов$bА. П.",
        "700 #1$aТолстой$bА.",
        "700 #1$aТолстой$bА. Н.",
        "700 #1$aУэллс$bХ.",
        "700 #1$aЗуев$gИван",
        "700 #1$aЗуев$bИ.",
    )
    rows = run("names", "in.txt", "--authority", "known.txt", "--format", "jsonl").rows
    assert {row["heading"]: row["preferred"] for row in rows} == {
        "Горький, М.": "Горький, Максим (1868—1936).",
        "Пешков, Алексей Максимович.": "Горький, Максим (1868—1936).",
        "Зуев, И.": "Зуев, И.",
        "Зуев, Иван.": "Зуев, Иван.",
        "Толстой, А.": "Толстой, А.",
        "Толстой, А. Н.": "Толстой, Алексей Николаевич.",
        "Уэллс, Х.": "Уэллс, Герберт.",
        "Чехов, А. П.": "Чехов, А. П.",
    }
    assert rows[0]["preferred_field"] == f"700 #1{GORKY}"
    assert rows[1]["reason"] == "a form of the authority record"
    assert rows[-1]["preferred_field"] == "700 #1$aЧехов$bА. П."


def after_fix(known, line):
    (record,) = rusmarc.read(f"200 1#$aКнига\n{line}\n".encode())
    known = Authorities(authority_file(*known))
    codes = [finding.code for finding in rusmarc.audit(record, authorities=known, select="AUT")]
    changes = rusmarc.fix(record, unsafe=True, authorities=known, select="AUT").changes
    return codes, changes[-1].after if changes else None


@pytest.mark.parametrize(
    ("known", "line", "codes", "fixed"),
    [
        ("210 ##$aЛесной союз", "712 02$aЛесной союз", "5", "712 02$3RU\\T\\1$aЛесной союз"),
        ("210 |2$aЛесной съезд", "712 12$aЛесной съезд", "5", "712 12$3RU\\T\\1$aЛесной съезд"),
        ("200 ##$aДюма$bАлександр", "700 #1$3RU\\T\\1$aДюма$bАлександр", "", None),
        ("152 ##$bnlr_sh ¶ 210 02$aЛесной союз", "712 02$aЛесной союз", "", None),
        ("152 ##$aRCR ¶ 210 02$aСоюз", "712 02$aСоюз", "5", "712 02$3RU\\T\\1$aСоюз"),
        ("243 #1$aРоссия$tЗаконы", "710 01$3RU\\T\\1$aРоссия$bЗаконы", "", None),
        ("243 #1$aРоссия$tЗаконы", "710 01$3RU\\T\\1$aКитай$bАрмия", "2", None),
        ("210 01$aРоссия$bЗаконы", "740 #1$3RU\\T\\1$aРоссия$tЗаконы", "", None),
        (
            "243 #1$aРоссия$tЗаконы",
            "710 01$aРоссия$bЗаконы",
            "5",
            "710 01$3RU\\T\\1$aРоссия$bЗаконы",
        ),
        ("001 FRBNF12345678X ¶ 200 ##$aSand$bG.", "700 #1$312345678$aHugo$bV.", "2", None),
        ("001 FRBNF12345678X ¶ 200 ##$aSand$bG.", "700 #1$3FRBNF12345678X$aSand$bG.", "", None),
        ("001 FRBNF12345678X ¶ 200 ##$aSand$bG.", "700 #1$387654321$aHugo$bV.", "1", None),
        ("001 FRBNF12345678X ¶ 200 ##$aSand$bG.", "700 #1$3417$aHugo$bV.", "", None),
        (
            "001 FRBNF12345678X ¶ 200 ##$aSand$bG. A.",
            "700 #1$aSand$bG. A.",
            "5",
            "700 #1$312345678$aSand$bG. A.",
        ),
    ],
)
def test_authority_records_as_libraries_really_code_them(known, line, codes, fixed):
    assert after_fix([known], line) == ([f"AUT00{code}" for code in codes], fixed)


@pytest.mark.parametrize("command", [["audit"], ["names"], ["fix", "--diff"]])
def test_run_says_how_many_numbers_it_checked(run, tmp_path, command):
    (tmp_path / "known.txt").write_bytes(FILE)
    text = f"200 1#$aКнига\n700 #1{GORKY}\n702 #1$3DE\\7$aМанн\n702 #1$3DE\\8$aГессе\n"
    said = run(*command, "-", "--authority", "known.txt", stdin=text).err
    assert "authority file: 1. Of another file, and so not checked: 2." in said
