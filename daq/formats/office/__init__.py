"""Sheets as offices keep them: the table within a form, its title block, and the words of the trade."""
