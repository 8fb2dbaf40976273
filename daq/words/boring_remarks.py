"""What the reader of a delivered boring met and had to decide, by the code of its event."""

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
    "tokyo_datum": N_("The position was converted from the Tokyo datum, and is approximate."),
    "no_datum": N_("The file does not say which datum its position is in; it may be 450 m off."),
}
