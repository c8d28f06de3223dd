"""The commands: each module's `COMMANDS`. They import as they run, so `--help` answers at once."""
