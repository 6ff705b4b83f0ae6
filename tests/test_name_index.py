"""`rusmarc.name_index`."""

import pymarc
import pytest
from test_authorities import FILE, GORKY, KNOWN
from test_names import FIELDS, catalogue

import rusmarc


def records(*fields):
    return rusmarc.read(catalogue(*fields).encode())


def test_the_library_lists_what_the_command_does(run, tmp_path):
    fields = [*FIELDS, "712 02$aЦГБ", "700 #1$aПешков$bА. М."]
    config, authorities = tmp_path / "rusmarc.toml", tmp_path / "authorities.txt"
    config.write_text(
        'lang = "ru"\n[abbreviations]\n"ЦГБ" = "городская библиотека"\n',
        encoding="utf-8",
    )
    authorities.write_bytes(FILE)
    options = "--authority", authorities, "--format", "jsonl"
    rows = run("names", "-", *options, stdin=catalogue(*fields)).rows
    settings = rusmarc.Settings.load(config)
    groups = rusmarc.name_index(records(*fields), authorities=KNOWN, settings=settings)
    assert "Городская библиотека." in [group.text for group in groups]
    keys = "cluster", "preferred", "heading", "count", "reason"
    assert [
        (group.number, group.text, form.text, form.count, form.reason)
        for group in groups
        for form in group.forms
    ] == [tuple(row[key] for key in keys) for row in rows]
    for group in groups:
        assert group.preferred.render(settings=settings) == group.text
        assert all(form.heading.render(settings=settings) == form.text for form in group.forms)


def test_a_group_gives_headings_without_roles():
    brief, full = "702 #1$aТолстой$bЛ. Н.$4340", "700 #1$aТолстой$bЛ. Н.$gЛев Николаевич"
    (group,) = rusmarc.name_index(records(brief, full, brief, "700 #1$aБлок$bА."), variants=True)
    assert (group.number, group.preferred.forenames) == (2, "Лев Николаевич")
    assert [(str(form.heading), form.count) for form in group.forms] == [
        ("Толстой, Лев Николаевич.", 1),
        ("Толстой, Л. Н.", 2),
    ]


def test_the_accepted_form_is_preferred_though_no_record_has_it():
    (group,) = rusmarc.name_index(records("700 #1$aПешков$bА. М."), authorities=KNOWN)
    assert "".join(f"${code}{text}" for code, text in group.preferred.subfields) == GORKY
    assert [form.text for form in group.forms] == ["Пешков, А. М."]


def test_plain_pymarc_records_count_and_authority_records_do_not():
    plain = pymarc.Record()
    plain.add_field(rusmarc.parse("Бунин, И. А.").to_field())
    assert [g.text for g in rusmarc.name_index([plain, *rusmarc.read(FILE)])] == ["Бунин, И. А."]


@pytest.mark.parametrize(
    "wrong", [{"authorities": "a.iso"}, {"standard": "x"}, {"lang": "de"}, {"settings": {}}]
)
def test_a_wrong_argument_is_refused(wrong):
    with pytest.raises(rusmarc.ConfigError):
        rusmarc.name_index([], **wrong)
