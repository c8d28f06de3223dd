"""The pieces of which all pages are made. They know no page."""
