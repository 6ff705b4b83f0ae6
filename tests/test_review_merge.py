import pytest
from hypothesis import given
from hypothesis import strategies as st

from rusmarc.review.merge import merged


@given(st.lists(st.text("абв .,", min_size=1), min_size=2, max_size=5), st.data())
def test_merge_of_changes_to_different_subfields_has_both_or_is_refused(values, data):
    def line(**changed):
        pairs = {**dict(zip("abcdf", values, strict=False)), **changed}
        return "700 #1" + "".join(f"${code}{value}" for code, value in pairs.items())

    ours, theirs = ({code: data.draw(st.text(own, min_size=1))} for code, own in ("aг", "bд"))
    assert merged(line(), line(**ours), line(**theirs)) in (line(**ours, **theirs), None)
    assert merged(line(), line(**ours), line()) == line(**ours)
    assert merged(line(), line(**ours), line(**ours)) == line(**ours)


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "both"),
    [
        ("$aМень$bА", "$aМень$bА$4340", "$aМень$bА.", "$aМень$bА.$4340"),
        ("$aМень$bА.", "$aМень$bА.$4340", "$aМень$bА.$f1935", "$aМень$bА.$4340$f1935"),
        ("$aМень, (отец)", "$aМень (отец)", "$aМень,(отец)", None),
        ("$bЭнтони$cд-р", "$bЭ.$gЭнтони$cд-р", "$bЭнтони$cд-р$gЭнтони", None),
        ("$aМень$cпрот", "$aМень", "$aМень$cпрот.", None),
    ],
)
def test_merge_of_neighbouring_changes(base, ours, theirs, both):
    assert merged(*(f"700 #1{text}" for text in (base, ours, theirs))) == (both and f"700 #1{both}")
