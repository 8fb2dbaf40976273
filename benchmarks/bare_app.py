"""The least that a Textual app can do with a controller: poll it at our rate, and print its count of records."""

import sys
import time

from pymodbus.client import ModbusTcpClient
from textual.app import App, ComposeResult
from textual.widgets import Static

from daq.rig import description, reference_map


class Bare(App[None]):
    def compose(self) -> ComposeResult:
        yield Static("waiting")

    def on_mount(self) -> None:
        self.run_worker(self.poll, thread=True)

    def poll(self) -> None:
        host, port = sys.argv[1].removeprefix("tcp://").split(":")
        client, label, shown = ModbusTcpClient(host, port=int(port)), self.query_one(Static), -1
        interval_s = 1 / description.load().profile.modbus.poll_hz
        while True:
            began = time.monotonic()
            registers = client.read_input_registers(0, count=reference_map.STATUS_REGISTERS).registers
            if shown != (shown := reference_map.decode_status(registers).records):
                self.call_from_thread(label.update, f"record {shown}.")
            time.sleep(max(began + interval_s - time.monotonic(), 0))


if __name__ == "__main__":
    Bare().run()
