"""Each section takes the run and the report, checks the output of what it times, and adds tables."""
