"""Learning a controller that prints, and choosing to listen, in the app."""

import asyncio

from daq.rig import description
from firmware_sim.simulator import Simulator
from tests.support import TCP, example, until
from tests.tui.driving import fill, sees
from tui import memory
from tui.app import SdsApp
from tui.screens.home import HomeScreen


async def test_a_text_controller_is_learned_under_the_choice_of_port(db):
    log = example(segments=4)
    with Simulator(log, TCP, speed=40, profile=description.load("text").profile) as sim:
        memory.remember(port=sim.port)
        async with SdsApp(HomeScreen(db)).run_test() as pilot:
            await pilot.press("p", "1", "4", "f10")
            await sees(pilot, "Start the rig if")
            await asyncio.to_thread(until, lambda: sim.controller.time_s > sim.controller.duration_s + 1)
            await pilot.press("enter")
            await sees(pilot, "Highest torque")
            await fill(pilot, "1", f"{log.records.torque_nm.max()}")
            await sees(pilot, "Compare these", "Depth column:3")
            await pilot.press("enter")
            await sees(pilot, "my-rig")
    learned, true = (description.load(name).profile for name in ("my-rig", "text"))
    assert learned.text == true.text
    names = {"depth", "load", "turns", "torque", *learned.channels}  # a busy machine blurs so fast a clock and state
    found, wanted = (
        {name: (each.channels[name].column, each.per_count(name)) for name in names} for each in (learned, true)
    )
    assert found == wanted


async def test_any_modbus_profile_can_be_made_to_listen(db):
    memory.remember(port="COM9")
    async with SdsApp(HomeScreen(db)).run_test() as pilot:
        await pilot.press("p", "1", "5", "2")
        await sees(pilot, "COM9 live-listen")
    assert description.load("live-listen").profile.modbus.listen
