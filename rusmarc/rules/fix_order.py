"""The order in which fixes are tried. The AUT rules come after all of these."""

from rusmarc.lint.selection import declared_in
from rusmarc.rules import org
from rusmarc.rules.fmt import fmt00x_coding, fmt01x_indicators, fmt02x_subfields, fmt03x_links
from rusmarc.rules.gst import (
    gst00x_abbreviations,
    gst01x_body_names,
    gst02x_body_qualifiers,
    gst03x_state_bodies,
    gst04x_titles,
    gst05x_dates_and_brackets,
    gst06x_body_spelling,
    gst07x_places_and_years,
)
from rusmarc.rules.per import (
    per00x_initials,
    per01x_name_parts,
    per02x_dates,
    per03x_qualifiers,
    per04x_surnames,
)
from rusmarc.rules.rsp import rsp00x_roles, rsp01x_responsibility
from rusmarc.rules.ttl import ttl00x_title_statement
from rusmarc.rules.txt import txt00x_characters, txt01x_brackets_and_gibberish

# Coding is mended before text, and text before what the text says.
RULES_WITHOUT_AUTHORITIES = declared_in(
    fmt00x_coding,
    txt01x_brackets_and_gibberish,
    txt00x_characters,
    fmt01x_indicators,
    fmt02x_subfields,
    rsp00x_roles,
    per04x_surnames,
    per01x_name_parts,
    per00x_initials,
    per02x_dates,
    per03x_qualifiers,
    fmt03x_links,
    rsp01x_responsibility,
    ttl00x_title_statement,
    gst00x_abbreviations,
    gst06x_body_spelling,
    org,
    gst01x_body_names,
    gst02x_body_qualifiers,
    gst03x_state_bodies,
    gst04x_titles,
    gst05x_dates_and_brackets,
    gst07x_places_and_years,
)
