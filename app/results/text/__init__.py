"""Results in words, the same in the window, the report and the shell."""
