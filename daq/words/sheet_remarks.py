"""What the reader of a table met and had to decide, by the code of its event."""

from daq.words.i18n import N_

TEXTS = {
    "encoding": N_("The file's encoding is ambiguous and was read as {text}; check the names, or give --encoding."),
    "unknown_key": N_("The header line {text} was not used; check its spelling."),
    "date": N_("The date {text} was not understood and is kept as text."),
    "long_increment": N_("The increment on line {text} is longer than the others; a row may be missing."),
    "penetration_differs": N_(
        "The penetration on line {text} does not agree with the depths, which were used; a row may be missing."
    ),
    "thickness_differs": N_("The column {text} does not agree with the depths, which were used."),
    "column_unused": N_("The column {text} was not used; if it matters, rename it or give --mapping."),
    "heading_unread": N_("Some words of a heading were not understood ({text}); check the reading with sds inspect."),
    "from_elevations": N_("The column {text} holds elevations, which were turned into depths by the ground level."),
    "other_test": N_("The sheet names {text} as well as the SPT, and was read as an SPT; check that it is one."),
    "sheet_other_test": N_("The sheet {text} holds another kind of test, or a converted N, and was not read."),
    "sheet_sample": N_(
        "The sheet {text} is a sample of the form, and was left out; take it with --sheet if it is not."
    ),
    "is_sample": N_("This sheet is marked as a sample of the form; check that it holds a real test."),
    "row_sample": N_("Line {text} is marked as a sample, and was left out."),
    "table_unused": N_("The table on lines {text} was not used."),
    "turns_per_metre": N_("By the sheet's own figures the half-turns are for each metre, and were read so ({text})."),
    "turns_whole": N_("By the sheet's own figures these are whole turns, and were read so ({text})."),
    "turns_cumulative": N_("By the sheet's own figures the half-turns are a running total, and were read so ({text})."),
    "figures_differ": N_(
        "The sheet's own figures do not agree with its readings, which were used (column and lines: {text})."
    ),
    "total_differs": N_(
        "The sheet's total or final depth ({text}) does not agree with the rows read; a row may be missing."
    ),
    "clamp_added": N_("The loads under {text} are the weights alone, so 0.05 kN was added for the rod and the clamp."),
    "odd_loads": N_(
        "The loads under {text} are not the test's steps of 0.05 to 1 kN; check the unit, and that "
        "they include the rod."
    ),
    "like_nsw": N_("Every count under {text} is a multiple of four, as an Nsw would be; if it is one, head it Nsw."),
    "turned_light": N_(
        "Line {text} has half-turns under less than 1 kN, which the test does not allow; check the sheet."
    ),
    "close_tests": N_("The test on line {text} is under 45 cm below the one above; check that these are SPT results."),
    "blows_differ": N_("N on line {text} does not agree with the blows beside it, and was used; check the sheet."),
    "mapping_used": N_("It was read by the saved mapping {text}."),
    "sheet_water": N_("The sheet {text} speaks of a water level, which was not used; give it with --water-table."),
    "row_unused": N_("Line {text} has no depth and was not used."),
    "sheet_unused": N_("The sheet {text} has numbers but no header that we know, and was not read."),
    "unit_taken": N_("A column has no unit, so it was told from the values ({text}); write it in the header."),
    "filler": N_("A filler such as 999 was taken as not measured (column and lines: {text})."),
    "soil_carried_down": N_("Blanks in the column {text} were taken as the soil above them."),
    "depth_as_bottom": N_("The column {text} was read as the bottoms of layers; if it gives tests, name it 試験深度."),
    "title_unread": N_('"{text}" in the title block was not understood, and counts as not given.'),
    "title_twice": N_('"{text}" differs from an earlier value, which was used.'),
    "water_twice": N_('"{text}" differs from another water level; the shallowest was used.'),
    "water_datum": N_('"{text}" may be a depth or an elevation; write it like GL-1.2m, or give --water-table.'),
    "water_unit": N_('"{text}" has no unit and was taken as centimetres; write the unit, or give --water-table.'),
    "water_too_deep": N_(
        '"{text}" is below the hole and may be an elevation, so the bottom of the hole is assumed; check it.'
    ),
    "water_above": N_('"{text}" is above the ground, so water at the surface is assumed; check it.'),
    "water_range": N_('"{text}" is a range or a bound, not one level; give --water-table.'),
    "water_no_level": N_(
        '"{text}" is an elevation with no ground level on the same datum, so it counts as not measured.'
    ),
    "water_in_remark": N_('The water level is assumed from the remark "{text}"; confirm it with --water-table.'),
    "phases_inferred": N_("The file has no phase column; phases were worked out from load and penetration."),
}
