"""ИРБИС's own fields: how they are spelt, shown as RUSMARC, changed, and sent back in a job."""
