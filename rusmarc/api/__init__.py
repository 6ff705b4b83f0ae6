"""The library's functions on one record or field. `rusmarc` itself exports them."""
