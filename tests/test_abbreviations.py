import csv
import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rusmarc
from rusmarc.language.abbreviations import spell_out
from rusmarc.language.abbreviations.forms import noun_forms
from rusmarc.language.morphology import known_parses
from rusmarc.tables import table

FIXTURES = Path(__file__).parents[1] / "fixtures"
with (FIXTURES / "abbreviated-names.tsv").open(encoding="utf-8") as file:
    NAMES = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def spelt(row, text):
    return spell_out(text, row["setting"], None if row["gender"] == "-" else row["gender"])


def words(text):
    return set(re.findall(r"\w+", text))


@pytest.mark.parametrize("grade", ["certain", "likely"])
def test_names_come_out_right(grade):
    rows = [row for row in NAMES if row["grade"] in ("certain", grade)]
    got = [getattr(spelt(row, row["abbreviated"]), grade) for row in rows]
    assert got == [row["full"] for row in rows]


def test_no_certain_word_is_wrong():
    for row in NAMES:
        allowed = words(row["abbreviated"]) | words(row["full"])
        assert words(spelt(row, row["abbreviated"]).certain) <= allowed


@pytest.mark.parametrize("stop", ["", "."])
def test_full_names_stay(stop):
    for row in NAMES:
        text = row["full"] + stop
        assert spelt(row, text)[:2] == (text, text)


@pytest.mark.parametrize(
    "text",
    [
        "Иванов и др.",
        "Администрация г. Н. Новгорода",
        "Театр имени Евг. Вахтангова",
        "Школа имени Ст. Разина",
        "Центральный музей Вооруженных Сил.",
        "Конкурс научных работ.",
        "Верховный суд.",
        "Киев. Городская дума",
        "Рок-н-ролл клуб",
        "Яндекс.Деньги",
        "Univ. of Calif.",
        "Нац. б-ка України ім. В. І. Вернадського",
        "Харк. держ. ун-т",
        "Татар.Милли к-ханәсе",
        "Казан пед.ун-ты",
        "гос.-" * 40 + "ун-т",
    ],
)
def test_what_is_no_russian_abbreviation_stays_unreported(text):
    assert spell_out(text, "body") == (text, text, ())


@pytest.mark.parametrize(
    ("text", "setting", "full"),
    [
        ("Моск.ун-т им.М.В.Ломоносова", "body", "Московский университет имени М.В.Ломоносова"),
        ("Рос. АН. Дальневост. отд-ние", "body", "Российская АН. Дальневосточное отделение"),
        ("Фак. упр. нар. хоз-вом", "body", "Факультет управления народным хозяйством"),
        ("Л.-гв. Преображ. полк", "body", "Лейб-гвардии Преображенский полк"),
        ("и. о. проф.", "person", "исполняющий обязанности профессора"),
        ("д. т. н., проф.", "person", "доктор технических наук, профессор"),
        ("Петров, И., прот", "person", "Петров, И., протоиерей"),
        ("еп. Даремский, богослов", "person", "епископ Даремский, богослов"),
        ("еп. Омский, канд. богословия", "person", "епископ Омский, кандидат богословия"),
        ("Казначеев, Ил. В.", "person", "Казначеев, Ил. В."),
        ("2-я пол. XIX в., свящ.", "person", "2-я пол. XIX в., священник"),
        ("М.; СПб.", "place", "Москва; Санкт-Петербург"),
        ("В. З.", "title", "Ветхий Завет"),
    ],
)
def test_certain_readings(text, setting, full):
    assert spell_out(text, setting).certain == full


@pytest.mark.parametrize(
    ("text", "man", "woman"),
    [
        ("имп.", "император", "императрица"),
        ("мон.", "монах", "монахиня"),
        ("прп.", "преподобный", "преподобная"),
    ],
)
def test_a_title_is_certain_only_with_a_gender(text, man, woman):
    assert spell_out(text, "person", "masc").certain == man
    assert spell_out(text, "person", "femn").certain == woman
    assert spell_out(text, "person")[:2] == (text, man)


def test_a_likely_reading_is_not_certain():
    assert spell_out("муз.", "person") == ("муз.", "музыкант", ())


@pytest.mark.parametrize(
    ("text", "setting", "left", "kept"),
    [
        ("Бел. гос. ун-т", "body", "Бел. гос. ун-т", "Бел."),
        ("член Св. Синода", "person", "член Св. Синода", "Св."),
        ("арх.", "person", "арх.", "арх."),
        ("Изд. Тверской комис.", "body", "Изд. Тверской комиссии", "Изд."),
        ("Каз. гос. ун-т. Б-ка", "body", "Каз. гос. ун-т. Библиотека", "Каз."),
    ],
)
def test_an_unsettled_abbreviation_is_kept_and_named(text, setting, left, kept):
    assert spell_out(text, setting) == (left, left, (kept,))


def test_a_library_adds_its_own_and_they_are_declined(run, tmp_path):
    (tmp_path / "rusmarc.toml").write_text(
        '[abbreviations]\n"бел." = "белгородский"\n"ЦГБ" = "центральная городская библиотека"\n',
        encoding="utf-8",
    )
    record = "001 1\n710 02$aБел. гос. акад.\n711 02$aКлуб при ЦГБ\n"
    rows = run("headings", "-", "--format", "jsonl", stdin=record).rows
    assert [row["heading"] for row in rows] == [
        "Белгородская государственная академия.",
        "Клуб при Центральной городской библиотеке.",
    ]


PIECES = sorted({word for row in NAMES for word in row["abbreviated"].split()})
MARKS = [*'.-,"«»();/', ".-", "..", "о-", "-во", "с.-", "ё.", "\u0301", "и. о.", "-на-Дону"]


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(PIECES) | st.sampled_from(MARKS), min_size=1, max_size=6),
    st.sampled_from([" ", "", "-"]),
    st.sampled_from(["body", "person", "place", "title"]),
)
def test_a_second_run_changes_nothing(pieces, joint, setting):
    first = spell_out(joint.join(pieces), setting)
    assert spell_out(first.certain, setting).certain == first.certain
    assert spell_out(first.likely, setting).likely == first.likely


def lexicon(name):
    return [
        short + ending.rstrip("?+")
        for entries in table(f"abbreviations/{name}").values()
        for short, _, endings in (entry.partition("|") for entry in entries.split())
        for ending in endings.split("/")
    ]


def test_every_noun_of_the_lexicon_declines():
    nouns = [noun for noun in lexicon("nouns") if not noun.endswith(("ий", "ый", "ой"))]
    assert [noun for noun in nouns if noun not in {f.text for f in noun_forms(noun)}] == []


@pytest.mark.parametrize(
    ("text", "setting", "unloaded"),
    [
        ("Московский университет.", "body", "rusmarc.language.abbreviations.lexicon"),
        ("Музей им. А. С. Пушкина", "body", "pymorphy3"),
        ("прот.", "person", "pymorphy3"),
    ],
)
def test_simple_text_loads_little(text, setting, unloaded):
    code = (
        "import sys; from rusmarc.language.abbreviations import spell_out;"
        f"spell_out({text!a}, {setting!a}); print({unloaded!a} in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_an_own_abbreviation_changes_no_name_that_lacks_it():
    own = (("ЦГБ", "центральная городская библиотека"),)
    for row in NAMES[::4]:
        gender = None if row["gender"] == "-" else row["gender"]
        text = row["abbreviated"]
        assert spell_out(text, row["setting"], gender, own) == spelt(row, text)


def test_every_expansion_is_a_word():
    irregular = table("abbreviations/irregular")
    phrases = [*irregular["words"].values(), *irregular["feminine"].values()]
    phrases += table("abbreviations/usage")["two_words"].values()
    expansions = {word for phrase in phrases for word in re.findall(r"[\w-]+", phrase.lower())}
    expansions |= {*lexicon("nouns"), *lexicon("adjectives")}
    # Real words that the dictionary lacks: mostly adjectives of towns, and terms of the Church.
    rare = (FIXTURES / "words-not-in-dictionary.txt").read_text(encoding="utf-8").split()
    assert sorted(word for word in expansions if not known_parses(word)) == rare


@pytest.mark.parametrize("name", ["Приходской совет.", "Попечительской совет."])
def test_a_whole_last_word_stays_even_where_it_does_not_agree(name):
    assert spell_out(name, "body")[:2] == (name, name)


def test_an_adjective_waits_for_its_noun():
    assert spell_out("вел. кн.", "person", "femn")[:2] == ("вел. кн.", "великая княгиня")


@pytest.mark.parametrize("name", ["Изд. Имп. о-во истории", "Изд. Моск. о-во любителей книги"])
def test_trade_before_a_name_is_no_adjective(name):
    (record,) = rusmarc.read(f"200 1#$aКнига\n712 02$a{name}$4650\n".encode())
    assert rusmarc.fix(record, unsafe=True).record["712"]["a"].startswith("Изд. ")
