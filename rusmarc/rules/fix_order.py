"""The order in which fixes are tried. The AUT rules come after all of these."""

from rusmarc.lint.selection import declared_in
from rusmarc.rules import org, txt
from rusmarc.rules.fmt import coding, indicators, links, subfields
from rusmarc.rules.gst import (
    abbreviations,
    body_names,
    body_qualifiers,
    state_bodies,
    titles_and_dates,
)
from rusmarc.rules.per import dates, initials, name_parts
from rusmarc.rules.rsp import responsibility, roles
from rusmarc.rules.ttl import title_statement

# Coding is mended before text, and text before what the text says.
RULES_WITHOUT_AUTHORITIES = declared_in(
    coding,
    txt,
    indicators,
    subfields,
    roles,
    name_parts,
    initials,
    dates,
    links,
    responsibility,
    title_statement,
    abbreviations,
    org,
    body_names,
    body_qualifiers,
    state_bodies,
    titles_and_dates,
)
