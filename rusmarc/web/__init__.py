"""`rusmarc serve`: the page and the HTTP routes, a thin front on the jobs."""
