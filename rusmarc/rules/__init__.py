"""The audit rules. A rule's code names its module or folder: PER002 is in `per/`."""
