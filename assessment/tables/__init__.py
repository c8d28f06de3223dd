"""Text files and workbooks, however people save them, as rows and columns."""
