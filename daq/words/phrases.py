"""Words for the codes in results, shared by the screen, the commands and the reports."""

from daq.words.i18n import N_, _, language

PL_GRADES = {"very_low": N_("very low"), "low": N_("low"), "high": N_("high"), "very_high": N_("very high")}
DCY_GRADES = {
    "none": N_("none"),
    "slight": N_("slight"),
    "small": N_("small"),
    "medium": N_("medium"),
    "large": N_("large"),
    "very_large": N_("very large"),
}
SOILS = {
    "sand": N_("sand"),
    "clay": N_("clay"),
    "silt": N_("silt"),
    "gravel": N_("gravel"),
    "loam": N_("loam"),
    "peat": N_("peat"),
    "fill": N_("fill"),
    "rock": N_("rock"),
}
KINDS = {"sds": "SDS", "sws": "SWS", "boring": N_("boring")}
STANDARDS = {"aij2019": N_("AIJ 2019"), "aij2001": N_("AIJ 2001"), "jra2017": N_("JRA 2017"), "bi2014": "B-I 2014"}
STATUSES = {"open": N_("unfinished"), "complete": N_("complete"), "interrupted": N_("interrupted")}
REASONS = {
    "above_water_table": N_("above water"),
    "excluded": N_("left out"),
    "rock": N_("rock"),
    "below_20m": N_("below 20 m"),
    "fines": "Fc>35",
    "unmeasured": N_("not measured"),
}
FLAGS = {
    "n_capped": N_("N held at 50"),
    "no_penetration": N_("no penetration"),
    "self_sinking": N_("self-sinking"),
    "soil_disagrees": N_("dT/dW disagrees"),
    "high_friction": N_("high rod friction"),
    "no_friction": N_("no friction turn"),
    "sensor_stuck": N_("sensor stuck?"),
    "implausible": N_("implausible data"),
    "gap": N_("data missed"),
    "provisional": N_("provisional"),
    "fc_assumed": N_("Fc assumed"),
    "fc_lab": N_("laboratory Fc"),
    "soil_unknown": N_("soil unknown"),
    "fill_unnamed": N_("fill of unknown material"),
    "fill_unchecked": N_("fill not tested"),
    "forced": N_("user's choice"),
    "dug": N_("not measured"),
    "hammered": N_("taken as hard"),
    "soil_carried": N_("soil as above"),
}
DOUBTS = {
    "fc_assumed": N_("may be clean sand"),
    "fc_estimated": N_("may be clean sand"),
    "self_sinking": N_("may be clean sand"),
    "unproven_rock": N_("may be soil"),
    "low_plasticity": N_("low plasticity"),
    "plasticity_unknown": N_("plasticity not tested"),
    "fill_unchecked": N_("fill not tested"),
    "excluded": N_("left out"),
    "sensor_stuck": N_("sensor stuck?"),
    "unmeasured": N_("not measured"),
    "water_table": N_("water may differ"),
    "beyond_sws": N_("SWS cannot tell"),
    "may_be_clay": N_("may be clay"),
}
_RISES = {"lift": N_("Rod lifted"), "rod": N_("Rod added")}
NOTES = {
    "sandy": N_("sandy"),
    "gravel": N_("gritty"),
    "grinding": N_("grating"),
    "obstacle": N_("obstacle"),
    "text": N_("note"),
}
SWS_WORDS = {
    "シャリ": N_("sandy"),
    "ジャリ": N_("gritty"),
    "ガリ": N_("grating"),
    "ストン": N_("drop"),
    "スルスル": N_("quick"),
    "ユックリ": N_("slow"),
    "ジンワリ": N_("creep"),
    "掘削": N_("dug"),
    "打撃": N_("hammered"),
    "空転": N_("spinning"),
    "取消": N_("withdrawn"),
}
END_REASONS = {
    "target_depth": N_("target depth reached"),
    "refusal": N_("refusal"),
    "obstacle": N_("obstacle"),
    "equipment": N_("equipment trouble"),
    "abandoned": N_("abandoned"),
    "new_sounding": N_("the controller began another sounding"),
}


def say(words: dict[str, str], code: str | None) -> str:
    """The words for ``code`` in the user's language. A code with none, such as a logged soil name, stays as it is."""
    return _(words[code]) if code in words else code or ""


def figure(value: object, digits: int = 2, missing: str = "-") -> str:
    """A number to fixed decimals, or ``missing``."""
    number = float("nan") if value is None else float(value)  # type: ignore[arg-type]
    return missing if number != number else f"{number:.{digits}f}"


def fl_figure(fl: float, digits: int = 2) -> str:
    """FL for display. Rounding never lifts a value under 1 up to 1, and large values are cut short."""
    if fl > 10:
        return ">10"
    return figure(min(fl, 1 - 10**-digits) if fl < 1 else fl, digits)


def depth_ranges(ranges: list[tuple[float, float]], most: int = 4) -> str:
    """Such as ``1.00-1.50, 3.25-3.50 m``. Ranges that touch are joined."""
    joined: list[tuple[float, float]] = []
    for top, bottom in ranges:
        if joined and top <= joined[-1][1] + 1e-6:
            top = joined.pop()[0]
        joined.append((top, bottom))
    return ", ".join(f"{top:.2f}-{bottom:.2f}" for top, bottom in joined[:most]) + (
        " m ..." if len(joined) > most else " m"
    )


def listed(words: list[str]) -> str:
    """Words joined by the language's comma."""
    return ("、" if language() == "ja" else ", ").join(words)
