"""GOST headings, audit and repair for the name fields of RUSMARC catalogues."""

__version__ = "0.1.0"
