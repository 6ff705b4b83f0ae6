"""Names as people type them. The fields in fixtures/typed.tsv are model-labelled."""

import pytest
from fields import line_of, table

import rusmarc

CASES = table("typed.tsv")


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_typed_name_gives_its_field_or_is_refused(case):
    if case["field"] == "-":
        with pytest.raises(rusmarc.ParseError):
            rusmarc.parse(case["text"])
    else:
        assert line_of(rusmarc.parse(case["text"])) == case["field"]


def test_unknown_role_is_refused_until_something_settles_it():
    text = "Иванов, И. И., звукорежиссер."
    with pytest.raises(rusmarc.ParseError, match="“звукорежиссер” may be a role"):
        rusmarc.parse(text)
    settings = rusmarc.Settings(roles={"670": "звукорежиссер"})
    assert line_of(rusmarc.parse(text, settings=settings)) == "702 #1$aИванов$bИ. И.$4670"
    assert line_of(rusmarc.parse(text, tag="702")) == "702 #1$aИванов$bИ. И.$cзвукорежиссер"
    assert rusmarc.parse("Иванов, И. И. (звукорежиссер).").tag == "700"
