"""One module for each format of records, and the table that lists them."""
