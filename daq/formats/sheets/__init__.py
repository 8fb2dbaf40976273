"""From text files and workbooks to tables with known columns."""
