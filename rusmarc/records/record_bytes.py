from rusmarc.records.writing import NOT_RUSMARC, Writer

__all__ = ["NOT_RUSMARC", "Writer"]
