"""Analysing plain files, with no account and no store."""
