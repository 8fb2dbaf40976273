"""Pairing another master's frames. They are made here from the Modbus specification, with a CRC of our own."""

import random
import struct

import pytest

from daq.rig.link._frames import Conversation


def frame(layout, *values):
    body, crc = struct.pack(f">{layout}", *values), 0xFFFF
    for byte in body:
        crc ^= byte
        for _bit in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return body + crc.to_bytes(2, "little")


def read(device, address, *words):
    return frame("BBHH", device, 3, address, len(words)), frame(f"BBB{len(words)}H", device, 3, 2 * len(words), *words)


def heard(*frames):
    return [(each.device, each.address, each.words) for each in Conversation().hear(b"".join(frames))]


def test_the_frames_are_the_standards():
    assert read(17, 107, 0, 0, 0)[0].hex() == "1103006b00037687"


def test_a_refusal_a_write_and_another_slave_are_told_apart():
    refused = read(1, 9, 0)[0], frame("BBB", 1, 0x83, 2)
    written = frame("BBHHBHH", 1, 16, 0, 2, 4, 0x0103, 7), frame("BBHH", 1, 16, 0, 2), *[frame("BBHH", 1, 6, 0, 5)] * 2
    assert heard(*refused, *written, *read(2, 0, 8), *read(1, 0, 5)) == [(1, 9, ()), (2, 0, (8,)), (1, 0, (5,))]


def test_a_reply_is_never_given_to_the_wrong_request():
    (ask_a, answer_a), (ask_b, answer_b) = read(1, 0, 11), read(1, 4, 22)
    assert heard(ask_a, ask_b[:-1] + b"?", answer_b, ask_a, answer_a) == [(1, 0, (11,))]
    assert heard(ask_a, ask_b, answer_a, answer_b, ask_b, answer_b) == [(1, 4, (22,))]


@pytest.mark.parametrize("seed", range(20))
def test_however_the_bytes_are_cut_and_damaged_only_true_values_come(seed):
    chance, stream, whole = random.Random(seed), b"", 0
    for _each in range(200):
        device, address = chance.choice([1, 2]), chance.choice([0, 10, 600])
        frames = list(read(device, address, *[device * 1000 + address] * chance.randint(1, 3)))
        if chance.random() < 0.1:
            at = chance.randrange(2)
            frames[at] = chance.choice([frames[at][: chance.randrange(4, 7)], chance.randbytes(9)])
        else:
            whole += 1
        stream += (b"\0" * chance.randrange(2)).join(frames)
    talk, found = Conversation(), []
    while stream:
        size = chance.randint(1, 40)
        found, stream = [*found, *talk.hear(stream[:size])], stream[size:]
    assert all(set(each.words) == {each.device * 1000 + each.address} for each in found)
    assert len(found) >= 0.95 * whole
