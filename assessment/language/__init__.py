"""Messages, and their translation by gettext catalogues. See docs/languages.md."""
