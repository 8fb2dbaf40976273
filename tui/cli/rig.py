"""Commands that talk to a controller, or are one."""

import math
import signal
import tempfile
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from daq import settings
from daq.assessment import result_json
from daq.assessment.options import Options
from daq.errors import RigError, SdsError
from daq.formats.reader import Hints
from daq.sounding import Kind, Sounding
from daq.words.i18n import N_, _
from tui.cli import params
from tui.text import align, printing

_DEMO_S = 60.0
_speed = params.option("--speed", type=params.SPEED, help=N_("Times real pace, or max."))
_faults = params.together(
    params.option(
        "--fault",
        "faults",
        multiple=True,
        metavar="F",
        help=N_("Inject a fault: NAME, NAME:0.1 or all. May be repeated."),
    ),
    params.option("--seed", type=params.SEED, default=0, help=N_("Seed for noise and faults.")),
)
_test = params.option(
    "--test",
    type=params.choice(("sds", "sws")),
    help=N_("The kind of test (default: sds, or that of the log or sounding)."),
)
_showing = params.together(params.headless, params.as_json)


@params.command("demo", N_("Acquire a synthetic sounding from the simulator over real Modbus."))
@click.argument("example", default="reclaimed-sand", metavar="[EXAMPLE|LOG]")
@params.option("--db", type=params.FILE, help=N_("Keep the sounding in this database (default: throw it away)."))
@params.together(_test, _speed, params.rig_profile, _faults, params.calculation, _showing)
def demo(
    example: str,
    test: str | None,
    db: Path | None,
    speed: float | None,
    profile: str | None,
    faults: tuple[str, ...],
    seed: int,
    options: Options,
    headless: bool,
    as_json: bool,
) -> int:
    import secrets

    from daq.live.acquisition import Acquisition
    from daq.live.timeline import Timeline
    from daq.rig import description as profiles
    from daq.store import Store
    from firmware_sim.link import endpoints
    from firmware_sim.link import faults as fault_kinds
    from firmware_sim.machine import logs
    from firmware_sim.simulator import Simulator
    from tui import watching

    played, rig = logs.load(example, seed, test=test), profiles.load(profile or "reference")
    simulator = Simulator(
        played,
        "pty" if endpoints.HAS_PTY else "tcp://127.0.0.1:0",
        speed=speed or max(Timeline(logs.records(played)).duration_s / _DEMO_S, 1),
        profile=rig.profile,
        faults=fault_kinds.parse(faults),
        seed=seed,
        sounding_id=secrets.randbelow(65536),
    )
    with simulator, tempfile.TemporaryDirectory(prefix="sds-demo-", ignore_cleanup_errors=True) as folder:
        db = db or Path(folder, "demo.db")
        with Store(db) as store:
            name = store.free_name("", played.name)
        plan = Sounding(
            name,
            played.kind,
            synthetic=played.synthetic,
            water_table_m=played.water_table_m,
            start_depth_m=played.start_depth_m,
        )
        headless = headless or not params.has_terminal()
        acquisition = Acquisition(db, simulator.port, plan, options, rig=rig, give_up_s=60 if headless else None)
        return watching.acquire(acquisition, headless, as_json)


@params.command("acquire", N_("Acquire a sounding from a rig. The same name and database resume it."))
@params.option("--port", required=True, metavar="PORT", help=N_("COM3, a device path or tcp://HOST:PORT."))
@params.option("--name", type=params.NAME, help=N_("The sounding's name (default: the date and time)."))
@params.together(_test, params.lot, params.rig_profile, params.header)
@params.option(
    "--target-depth",
    "target_depth_m",
    type=params.quantity("target_depth_m"),
    help=N_("Alert at this depth (default: 10)."),
)
@params.option(
    "--torque-limit",
    "torque_limit_nm",
    type=params.quantity("torque_limit_nm", "NM"),
    help=N_("Alert at this torque (default: 100)."),
)
@params.option(
    "--give-up",
    type=params.number("S", 0.1, 86400),
    help=N_("Headless: seconds of silence to bear (default: 5 at first, then 60)."),
)
@params.option("--synthetic", is_flag=True, help=N_("Label the sounding as synthetic."))
@params.together(params.calculation, params.database, _showing)
def acquire(
    port: str,
    name: str | None,
    test: Kind | None,
    lot: str | None,
    profile: str | None,
    header: dict[str, Any],
    give_up: float | None,
    synthetic: bool,
    options: Options,
    db: Path,
    headless: bool,
    as_json: bool,
    **limits: float | None,
) -> int:
    from daq.live.acquisition import Acquisition
    from daq.rig import description as profiles
    from daq.store import Store
    from tui import watching

    with Store(db, create=False) as store:
        if name is None:  # after a crash, the same command line must find its sounding again
            unfinished = store.headers(lot=lot or "", port=port, status="open", kind=test or "sds")
            name = next((s.name for s in reversed(unfinished) if s.extra.get("named_by") == "clock"), None)
            name = name or store.free_name(lot or "", f"{datetime.now():%Y%m%d-%H%M%S}")
            header["extra"] = {"named_by": "clock"}
        test = test or next((begun.kind for begun in store.headers(lot=lot or "", name=name)), "sds")
    headless = headless or not params.has_terminal()
    acquisition = Acquisition(
        db,
        port,
        Sounding(name, test, lot=lot or "", synthetic=synthetic, **header),
        options,
        rig=profiles.load(profile) if profile else None,
        limits=settings.limits(**limits),
        connect_s=(give_up or 5) if headless else None,
        give_up_s=(give_up or 60) if headless else None,
    )
    return watching.acquire(acquisition, headless, as_json)


@params.command(
    "sim",
    N_("Be a controller, from a log or a ground model. Examples: reclaimed-sand, soft-clay, dense-refusal, deep."),
)
@click.argument("log", default="reclaimed-sand", metavar="[LOG]")
@params.option(
    "--listen",
    default="tcp://127.0.0.1:5020",
    metavar="WHERE",
    help=N_("pty, tcp://HOST:PORT or a serial device (default: tcp://127.0.0.1:5020)."),
)
@params.together(_test, _speed, params.rig_profile, _faults)
@params.option(
    "--sounding-id",
    type=params.number("N", 0, 65535, whole=True),
    default=1,
    help=N_("The controller's sounding id (default: 1)."),
)
@params.option(
    "--outage",
    type=params.number("S", 0, 3600),
    default=3.0,
    help=N_("Seconds that an unplug or a restart lasts (default: 3)."),
)
@params.option(
    "--map", "map_seed", type=params.SEED, help=N_("Be an unknown controller, drawn from this seed, for sds learn.")
)
@params.option("--panel", is_flag=True, help=N_("Be a line whose master is the rig's own panel."))
@params.option("--depth", "depth_m", type=params.quantity("target_depth_m"), help=N_("Stop at this depth."))
@params.option("-o", "--output", type=params.FILE, help=N_("Write the log to this file, and do not listen."))
@params.reading
def sim(
    log: str,
    listen: str,
    test: str | None,
    speed: float | None,
    profile: str | None,
    faults: tuple[str, ...],
    seed: int,
    sounding_id: int,
    outage: float,
    map_seed: int | None,
    panel: bool,
    depth_m: float | None,
    output: Path | None,
    hints: Hints,
) -> None:
    from daq.rig import description as profiles
    from daq.transfer import exporting
    from firmware_sim.link import faults as fault_kinds
    from firmware_sim.machine import logs
    from firmware_sim.machine._stranger import Map
    from firmware_sim.simulator import Simulator

    played = logs._down_to(logs.load(log, seed, hints, test), depth_m)
    if output:
        return exporting.write_raw(played, output)
    rig = profiles.load(profile or "reference").profile
    if drawn := map_seed is not None and Map(map_seed, played.kind, text=rig.kind == "text"):
        rig = drawn.profile
    if panel and (rig.kind == "text" or listen.startswith("tcp:")):
        raise SdsError(_("A panel needs a Modbus profile on a serial line; give --listen pty, or a device."))
    simulator = Simulator(
        played,
        listen,
        speed=speed or 1.0,
        profile=rig,
        faults=fault_kinds.parse(faults),
        seed=seed,
        sounding_id=sounding_id,
        outage_s=outage,
    )
    if drawn:
        simulator._lay_out(drawn, fault_kinds.parse(faults), seed)
    if panel:
        simulator._add_panel(seed)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_ignored: simulator.stop())
    name = f"{played.name} ({_('SYNTHETIC')})" if played.synthetic else played.name
    printing.say(_("Simulating {name} on", name=name) + f" {simulator.port}")
    printing.tell(_("The rig starts at the first contact. Ctrl-C stops the simulator."))
    if depth_m or drawn:
        reached_m, peak_nm = (
            simulator.controller.timeline.status(math.inf).depth_m,
            logs.records(played).torque_nm.max(),
        )
        printing.tell(
            _("Its display will show {depth:.2f} m, and at most {torque:.1f} Nm.", depth=reached_m, torque=peak_nm)
        )
    simulator.serve()


@params.command("replay", N_("Play a logged sounding back, with no rig."))
@click.argument("name", metavar="LOG|NAME")
@params.together(_speed, params.lot, params.calculation, params.reading, params.database, _showing)
def replay(
    name: str,
    speed: float | None,
    lot: str | None,
    options: Options,
    hints: Hints,
    db: Path,
    headless: bool,
    as_json: bool,
) -> None:
    from daq.live.replay import Replay
    from daq.transfer import lookup
    from screening.verdict import _live

    headless = headless or not params.has_terminal()
    feed = Replay(lookup.one(name, db, hints, lot), options, speed or (float("inf") if headless else 16.0))
    _live.follow(feed)
    if headless:
        with suppress(KeyboardInterrupt):
            feed.tick()
            while feed.position < feed.length:
                time.sleep(0.02)
                feed.tick()
    else:
        from tui.app import run_feed

        run_feed(feed)
        feed.seek(feed.length)
    if headless or as_json:
        printing.results([feed.snapshot.result], as_json)


@params.command("ports", N_("List the serial adapters on this machine."))
@params.as_json
def ports(as_json: bool) -> None:
    from daq.rig.link.ports import find

    found = find()
    if as_json:
        printing.say_json([port._asdict() for port in found])
    elif found:
        printing.say(
            *align.table([(port.port, port.description, port.serial_number or "") for port in found], (0, 1, 2))
        )
    else:
        printing.tell(_("No serial adapter was found. Plug it in, or use tcp://HOST:PORT."))


@params.command("probe", N_("Show a controller's channels, and say what looks wrong."))
@click.argument("named_port", required=False, metavar="[PORT]")
@params.option("--port", metavar="PORT", help=N_("COM3, a device path or tcp://HOST:PORT."))
@params.option(
    "--seconds",
    type=params.number("S", 0.01, 600),
    default=3.0,
    help=N_("How long to watch (default: 3). From 3 up, a moving rig may be watched for 12 more."),
)
@params.option(
    "--wait",
    type=params.number("S", 0, 600),
    default=0.0,
    help=N_("Watch for up to this long, until the rig has moved and every channel is checked."),
)
@params.together(params.rig_profile, params.as_json)
def probe(
    named_port: str | None, port: str | None, seconds: float, wait: float, profile: str | None, as_json: bool
) -> int:
    from daq.rig import description as profiles
    from daq.rig import probe as probing

    if not (port := port or named_port):
        raise click.UsageError(_("{name} is required.", name="--port"), click.get_current_context())
    with printing.spinner() as show:
        report = probing.probe(port, profiles.load(profile or "reference").profile, seconds, show, wait)
    if as_json:
        printing.say_json(result_json.tidy({"port": port, **report.as_dict()}))
    elif report.values:
        printing.say(*printing.probe_lines(port, report))
    if not report.values:
        raise RigError(f"{port}: {' '.join(report.findings)}")
    return 0
