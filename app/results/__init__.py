"""A visit's results, and the words for them that window, report and shell all use."""
