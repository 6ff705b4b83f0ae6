"""Persons and families: split, repair, render, parse."""
