"""The clinic's folder on disk: its encrypted database and files, and their locks."""
