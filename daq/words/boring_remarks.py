"""What the reader of a delivered boring or data sheet met and had to decide, by the code of its event."""

from daq.words.i18n import N_

TEXTS = {
    "refusal": N_("An SPT at {text} m did not penetrate; its blow count is taken as N."),
    "water_readings": N_("Of several water readings ({text} m), the shallowest is used."),
    "water_above_ground": N_(
        "A water reading is above the ground ({text} m); the water table is taken at the surface."
    ),
    "no_spt": N_("The boring has no standard penetration tests."),
    "sparse_spt": N_("One SPT stands for all the ground at {text} m."),
    "spt_skipped": N_("The incomplete or repeated SPT at {text} m is not used."),
    "layer_skipped": N_("The layer {text} has no usable depth and is not used."),
    "other_layer_tags": N_("The layers are tagged <{text}>, as in another DTD version, and were read as such."),
    "refusal_in_words": N_("The SPT at {text} m is noted as a refusal; N is taken as 50."),
    "spt_empty": N_("The SPT at {text} m has no blows, no penetration and no reason; N is taken as 0. Check the log."),
    "spt_unreadable": N_("The SPT at {text} m cannot be read, so that ground is unmeasured. Check the log."),
    "spt_totals": N_("The totals of the SPT at {text} m contradict its parts; the lower N is used. Check the log."),
    "spt_in_cm": N_("The penetration at {text} m is read in cm, though this DTD version takes mm. Check the log."),
    "spt_in_mm": N_("The penetration at {text} m is read in mm, though this DTD version takes cm. Check the log."),
    "inclined": N_("The hole is {text} degrees from the vertical; its lengths were turned into vertical depths."),
    "near_horizontal": N_(
        "The hole is {text} degrees from the vertical, so it is near horizontal or rises, and tells little of the "
        "ground below. If it is vertical, correct the angle to 0."
    ),
    "angle_unreadable": N_(
        "The hole's angle ({text}) cannot be read; it is taken as vertical, and its water table as assumed."
    ),
    "no_water_found": N_(
        "The readings say that no water was found, but not down to what depth; the water table counts as not "
        "measured. If the finished hole was dry, give --water-table dry."
    ),
    "water_unreadable": N_("The water reading {text} cannot be read and is not used. Check the log."),
    "water_contradicted": N_("A water reading gives a depth ({text} m) and also says no water; that depth is assumed."),
    "water_as_elevation": N_(
        "The water reading {text} seems to be an elevation; the water table is assumed from it. Check the log."
    ),
    "water_in_cm": N_(
        "The water reading {text} is far below the hole's bottom, and is assumed to be in cm. Check the log."
    ),
    "water_below_hole": N_(
        "The water reading {text} is below the hole's bottom; the water table is assumed at the bottom. Check the log."
    ),
    "water_zero": N_("The water reading {text} may stand for none; the water table is assumed at the surface."),
    "water_sign": N_(
        "The water reading {text} may be a depth written with a minus sign; the water table counts as assumed."
    ),
    "lab_unreadable": N_("The laboratory summary cannot be read and is not used ({text})."),
    "lab_empty": N_("No sample was found in the laboratory summary {text}."),
    "lab_other_name": N_(
        "The laboratory summary {text} names another boring and is not used. If it is this one's, correct its 地点名."
    ),
    "lab_by_name": N_("The laboratory summary {text} has another number, and was matched by the boring's name."),
    "lab_value": N_("The laboratory value {text} cannot be right and is not used."),
    "lab_depth": N_("The sample at {text} m has no depth or is over 3 m long, and is not used."),
    "lab_grading": N_(
        "The fractions of the sample at {text} m do not add up to 100 %; the lower fines content is used."
    ),
    "lab_non_plastic": N_("The plasticity index of -1 at {text} m is read as non-plastic."),
    "unit_proved": N_("The data sheet has another unit than its format's, as its own figures show ({text})."),
    "tag_unused": N_("The readings' <{text}> was not used."),
    "bottom_differs": N_(
        "The data sheet's title says that it ends at {text} m, but its rows do not; some may be missing."
    ),
    "sheet_comment": N_("The data sheet has a comment; check whether it matters: {text}"),
    "tokyo_datum": N_("The position was converted from the Tokyo datum, and is approximate."),
    "no_datum": N_("The file does not say which datum its position is in; it may be 450 m off."),
    "unknown_datum": N_(
        "The datum code {text} is not one that we know; the position is used as it stands, in the world datum."
    ),
}
