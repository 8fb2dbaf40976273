"""The port, the Modbus server and what goes wrong on them."""
