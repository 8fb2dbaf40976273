"""Commands on files and stored soundings."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from daq.assessment import result_json
from daq.assessment.analysis import evaluate_many
from daq.assessment.options import Options
from daq.errors import SdsError
from daq.formats.reader import Hints
from daq.sounding import DRY, LabFines, LabTest, SoilSeen
from daq.words import phrases
from daq.words.i18n import N_, _
from tui.cli import params
from tui.cli.batch import Batch, tell_passed
from tui.text import align, printing


@params.command("assess", N_("Print the profile and indices of files or stored soundings."))
@click.argument("names", nargs=-1, required=True, metavar="FILE|NAME...")
@params.option("--full", is_flag=True, help=N_("Print every intermediate value."))
@params.together(params.lot, params.calculation, params.reading, params.database, params.as_json)
def assess(
    names: tuple[str, ...], full: bool, lot: str | None, options: Options, hints: Hints, db: Path, as_json: bool
) -> int:
    from daq.transfer import lookup
    from screening.verdict import _reading

    batch, soundings = Batch(len(names)), []
    for name in names:
        with batch.item():
            failed = batch.failed
            found = lookup.every(name, db, hints, lot, on_error=batch.fail, on_passed=tell_passed)
            batch.size += len(found) + batch.failed - failed - 1
            for sounding in found:
                with batch.item():
                    options.water_table(sounding)
                    soundings.append(sounding)
    if soundings:
        printing.results(_reading.each_alone(evaluate_many(soundings, options)), as_json, full)
    return batch.status


@params.command("import", N_("Store files, folders and other laptops' databases. Nothing is stored twice."))
@click.argument("paths", nargs=-1, required=True, type=params.FILE, metavar="FILE|DIR...")
@params.lot
@params.option("--lot-from-folder", is_flag=True, help=N_("Take each file's lot from the name of its folder."))
@params.together(params.water_table, params.reading, params.database, params.as_json)
def import_files(
    paths: tuple[Path, ...],
    lot: str | None,
    lot_from_folder: bool,
    water_table_m: float | None,
    hints: Hints,
    db: Path,
    as_json: bool,
) -> int:
    from daq.store import Store
    from daq.transfer import _finding, _house_file, importing

    batch, files, outcomes = Batch(0), _finding.Found(), []
    for path in paths:
        with batch.item():
            files.join(importing.discover([path]))
    batch.size = len(files) + batch.failed
    with Store(db) as store:
        done = importing.import_files(
            store, files, hints, lot, lot_from_folder=lot_from_folder, water_table_m=water_table_m
        )
        for outcome in (outcome for each in printing.progress(done, len(files)) for outcome in each):
            outcomes.append(outcome)
            if outcome.status == "failed":
                batch.fail(outcome.message)
            elif outcome.status == "skipped":
                continue
            elif outcome.message and Path(outcome.file).name == _house_file.NAME:
                printing.tell(outcome.message)
            elif outcome.message:
                printing.tell(_("Warning: {name}: {text}", name=outcome.file, text=outcome.message))
    for line in importing._passed_over(outcomes):
        printing.tell(line)
    batch.size = max(batch.size, batch.failed + sum(each.status not in ("failed", "skipped") for each in outcomes))
    if as_json:
        printing.say_json([outcome._asdict() for outcome in outcomes])
    elif batch.status != 2:
        printing.say(importing.tally(outcomes))
    return batch.status


@params.command("list", N_("List the stored soundings."))
@params.together(params.lot, params.database, params.as_json)
def list_soundings(lot: str | None, db: Path, as_json: bool) -> None:
    from daq.store import Store

    rows = []
    with Store(db, read_only=True) as store:
        for soundings in store.batches(lot=lot) if lot else store.batches():
            for result in evaluate_many(soundings, Options(water_table_m=0)):  # for the depth reached alone
                sounding = result.sounding
                dry = sounding.water_table_m == DRY
                rows.append(
                    {
                        "name": sounding.name,
                        "lot": sounding.lot or None,
                        "kind": sounding.kind,
                        "status": result.status,
                        "open": sounding.status == "open",
                        "depth_m": result.depth_m,
                        "records": len(sounding.records),
                        "water_table_m": None if dry else sounding.water_table_m,
                        "dry": dry,
                        **{name: getattr(sounding, name) for name in ("water_table_assumed", "synthetic", "uid")},
                        **{name: getattr(sounding, name) or None for name in ("started_at", "operator")},
                    }
                )
    if as_json:
        printing.say_json(result_json.tidy(rows))
    elif rows:
        titles = [_("Lot"), _("Name"), _("Kind"), _("Status"), _("Depth m"), _("Water m"), _("Date"), _("Notes")]
        printing.say(*align.table([titles, *map(_listed, rows)], (0, 1, 2, 3, 6, 7)))
    else:
        printing.tell(_("There are no soundings in {file}.", file=db))


def _listed(row: dict) -> list[str]:
    return [
        row["lot"] or "-",
        row["name"],
        phrases.say(phrases.KINDS, row["kind"]),
        phrases.say(phrases.STATUSES, "open" if row["open"] else row["status"]),
        phrases.figure(row["depth_m"]),
        _("dry") if row["dry"] else phrases.figure(row["water_table_m"]),
        (row["started_at"] or "-")[:10],
        ", ".join([_("water assumed")] * row["water_table_assumed"] + [_("SYNTHETIC")] * row["synthetic"]),
    ]


@params.command("export", N_("Write a sounding's raw log or its results. The extension picks the format."))
@click.argument("name", metavar="NAME|FILE")
@params.option(
    "-o",
    "--output",
    type=params.FILE,
    required=True,
    help=N_("File to write: .csv, .tsv, .xlsx or .json; for an SWS also .xml."),
)
@params.option(
    "--what",
    type=params.choice(["raw", "results", "samples", "original"]),
    help=N_("What to write (default: raw; results for .json)."),
)
@params.option("--results", "only_results", is_flag=True, help=N_("The same as --what results."))
@params.together(params.lot, params.calculation, params.reading, params.database)
def export(
    name: str,
    output: Path,
    what: str | None,
    only_results: bool,
    lot: str | None,
    options: Options,
    hints: Hints,
    db: Path,
) -> None:
    from daq.store import Store
    from daq.transfer import _sws_xml, exporting, lookup

    sounding = lookup.one(name, db, hints, lot)
    params.refuse_overwriting(output, [name])
    what = "results" if only_results else what or ("results" if output.suffix.lower() == ".json" else "raw")
    sounding = sounding.as_integrated(0) if what == "original" else sounding
    if what == "samples":
        with Store(db, read_only=True) as store:
            exporting.write_samples(store.samples(sounding), output)
    elif what == "results":
        from screening.verdict import _reading

        exporting.write_results(_reading.each_alone(evaluate_many([sounding], options)), output)
    else:
        given = (
            {}
            if options.water_table_m is None
            else {"water_table_m": options.water_table_m, "water_table_assumed": False}
        )
        exporting.write_raw(sounding := replace(sounding, **given), output)  # type: ignore[arg-type]
        if output.suffix.lower() == _sws_xml.SUFFIX and (lost := _sws_xml.left_out(sounding)):
            text = _("The data sheet has no place for {what}. A .csv holds everything.", what="; ".join(lost))
            printing.tell(_("Warning: {name}: {text}", name=output, text=text))
    printing.tell(_("Wrote {file}.", file=output))


@params.command(
    "edit", N_("Correct a stored sounding, or enter soils seen and laboratory results. Each change is recorded.")
)
@click.argument("name", metavar="NAME")
@params.option("--name", "new_name", type=params.NAME, help=N_("Its new name."))
@params.option("--move-to", type=params.NAME, metavar="LOT", help=N_("Its new lot."))
@params.together(params.water_table, params.header)
@params.option(
    "--lab-fc",
    type=params.Parsed("TOP:BOTTOM:FC", LabFines.parse),
    multiple=True,
    help=N_("A laboratory Fc in %, from TOP to BOTTOM m."),
)
@params.option(
    "--lab-ip",
    type=params.Parsed("TOP:BOTTOM:IP", partial(LabTest.parse, name="plasticity_index", metavar="IP")),
    multiple=True,
    help=N_("A laboratory plasticity index, or NP for non-plastic."),
)
@params.option(
    "--lab-clay",
    type=params.Parsed("TOP:BOTTOM:PCT", partial(LabTest.parse, name="clay_pct", metavar="PCT")),
    multiple=True,
    help=N_("A laboratory clay content in %."),
)
@params.option(
    "--lab-d50",
    type=params.Parsed("TOP:BOTTOM:MM", partial(LabTest.parse, name="d50_mm", metavar="MM")),
    multiple=True,
    help=N_("A laboratory median grain size D50 in mm."),
)
@params.option(
    "--soil",
    type=params.Parsed("TOP:BOTTOM:SOIL", SoilSeen.parse),
    multiple=True,
    help=N_("The soil seen on the rod, such as sand or シルト. May be repeated."),
)
@params.together(params.lot, params.database)
def edit(
    name: str,
    new_name: str | None,
    move_to: str | None,
    water_table_m: float | None,
    header: dict[str, Any],
    lab_fc: tuple[LabFines, ...],
    lab_ip: tuple[LabTest, ...],
    lab_clay: tuple[LabTest, ...],
    lab_d50: tuple[LabTest, ...],
    soil: tuple[SoilSeen, ...],
    lot: str | None,
    db: Path,
) -> None:
    from daq.store import Store
    from daq.transfer import lookup
    from tui.text import history

    given = {"name": new_name, "lot": move_to, "water_table_m": water_table_m}
    changes = header | {field: value for field, value in given.items() if value is not None}
    sounding = lookup.stored(name, db, lot)
    entries = lab_fc + lab_ip + lab_clay + lab_d50 + soil
    if changes or entries:
        with Store(db) as store:
            sounding = store.amend(sounding, *entries, **changes)
    printing.say(sounding.label, *history.events(sounding))


def _site_option(flag: str, field: str, metavar: str, help: str) -> params.Decorator:
    def parse(text: str) -> dict[str, Any]:
        from daq.transfer import site_entry

        return {field: site_entry.parse(field, text)}

    return params.option(flag, field, type=params.Parsed(metavar, parse), help=help)


@params.command("site", N_("Show or set what is known of a stored lot besides its soundings."))
@click.argument("lot", metavar="LOT")
@params.gathered(
    "values",
    lambda **given: {field: each[field] for field, each in given.items() if each},
    address=_site_option(
        "--address", "address", "TEXT", N_("The address. An empty text clears this or any of the next twelve.")
    ),
    landform=_site_option("--landform", "landform", "TEXT", N_("The landform, such as a terrace or a back marsh.")),
    fill_history=_site_option("--fill-history", "fill_history", "TEXT", N_("How and when the ground was made.")),
    fill_age_years=_site_option("--fill-age", "fill_age_years", "YEARS", N_("The age of the fill (default: new).")),
    retaining_walls=_site_option("--retaining-walls", "retaining_walls", "TEXT", N_("Their kind, height and state.")),
    hazard_map=_site_option(
        "--hazard-map",
        "hazard_map",
        "GRADE",
        N_("The municipal liquefaction map's grade: very high, high, low or none."),
    ),
    past_liquefaction=_site_option(
        "--past-liquefaction", "past_liquefaction", "yes|no", N_("Whether the lot has liquefied before.")
    ),
    planned_level_m=_site_option(
        "--planned-level", "planned_level_m", "M", N_("The planned ground level, on the points' datum.")
    ),
    planned_fill_m=_site_option(
        "--planned-fill", "planned_fill_m", "M", N_("The thickness of fill still to be placed.")
    ),
    wall_height_m=_site_option("--wall-height", "wall_height_m", "M", N_("The height of the nearest retaining wall.")),
    wall_distance_m=_site_option("--wall-distance", "wall_distance_m", "M", N_("From the house to that wall's foot.")),
    apparatus=_site_option("--apparatus", "apparatus", "TEXT", N_("The rig, for the report.")),
    screw_point=_site_option(
        "--screw-point", "screw_point", "TEXT", N_("The screw point's wear, such as its diameter.")
    ),
)
@params.option(
    "--photo", type=params.FILE, multiple=True, help=N_("A JPEG or PNG to store, or a folder of them. May be repeated.")
)
@params.option(
    "--remove-photo",
    type=params.number("N", 1, 999, whole=True),
    multiple=True,
    help=N_("Take the photograph with this number off the list."),
)
@params.option("--save-photos", type=params.FILE, metavar="DIR", help=N_("Write the photographs into this folder."))
@params.option("--history", is_flag=True, help=N_("Print every entry ever made."))
@params.together(params.database, params.as_json)
def site(
    lot: str,
    values: dict[str, Any],
    photo: tuple[Path, ...],
    remove_photo: tuple[int, ...],
    save_photos: Path | None,
    history: bool,
    db: Path,
    as_json: bool,
) -> None:
    from daq.disk import images
    from daq.store import Store
    from daq.transfer import importing, site_entry
    from tui.text import site_text

    with Store(db, read_only=True) as store:
        if lot not in store.lots():
            raise SdsError(_("{name} is not a stored lot; check it against sds list.", name=lot))
    if values or photo or remove_photo:
        with Store(db) as store:
            site_entry.change(store, lot, values, files := importing.discover(photo, images.SUFFIXES), remove_photo)
        tell_passed(getattr(files, "passed", ()))
    with Store(db, read_only=True) as store:
        found = store.site(lot)
        entries = [each for each in store.site_history(lot) if each not in found.review]
        if save_photos:
            save_photos.mkdir(parents=True, exist_ok=True)
            for each in site_entry.written_out(store, found, save_photos).photos:
                printing.tell(_("Wrote {file}.", file=each.path))
    if as_json:
        photos, past = [each.name for each in found.photos], [each._asdict() for each in entries]
        known = {name: value for name, value in found._asdict().items() if name != "review"}
        printing.say_json({"lot": lot, **known, "photos": photos, "history": past})
    else:
        printing.say(lot, *(site_text.history(entries) if history else site_text.lines(found)))


@params.command("backup", N_("Copy the database and today's logs to a folder or USB stick, and check the copy."))
@click.argument("folder", type=params.FILE, metavar="DIR")
@params.database
def backup(folder: Path, db: Path) -> None:
    from daq.transfer.backup import copy_to

    printing.say(copy_to(db, folder, read_only=True).message)
