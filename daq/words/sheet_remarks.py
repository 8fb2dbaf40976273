"""What the reader of a table met and had to decide, by the code of its event."""

from daq.words.i18n import N_

TEXTS = {
    "encoding": N_("The file's encoding is ambiguous and was read as {text}; check the names, or give --encoding."),
    "unknown_key": N_("The header line {text} was not used; check its spelling."),
    "date": N_("The date {text} was not understood and is kept as text."),
    "long_increment": N_("The increment on line {text} is longer than the others; a row may be missing."),
    "phases_inferred": N_("The file has no phase column; phases were worked out from load and penetration."),
}
