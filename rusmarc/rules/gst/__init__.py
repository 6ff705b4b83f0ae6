"""GST rules: the forms that the 2023 standard asks for."""
