"""Backup files, their schedule, and checking that a clinic is whole."""
