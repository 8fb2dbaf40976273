"""What a workbook holds that a person does not see, by the code of its event."""

from daq.words.i18n import N_

TEXTS = {
    "sheet_hidden": N_("Hidden sheets were left out ({text}); to read one, unhide it or give --sheet."),
    "row_hidden": N_("Hidden rows were left out ({text}); if they count, unhide them or clear the filter."),
    "column_hidden": N_("Hidden columns were left out: {text}. If they count, unhide them."),
    "row_struck": N_("Struck-out rows were left out ({text})."),
    "cell_struck": N_("Struck-out text was left out ({text})."),
    "cell_unseen": N_("Values that a number format or a merged cell hides were left out ({text})."),
    "formula_unsaved": N_(
        "Formulas have no saved value and were not read ({text}); open the workbook, let it calculate and save it."
    ),
    "control_unread": N_("The sheet has controls that were not read ({text}); type what they show into the cells."),
}
