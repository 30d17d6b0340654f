"""What a VST3 host can deliver of bends and controllers, and what it cannot.

VST3 has no MIDI controller events. A host turns each into a change of a hidden parameter.
The tests of limits pin down what docs/midi-reference.md says of this host.
"""

import pytest

from analysis import between, brightness_hz, level_db, null_db, pitch
from daw import STEADY, Track, bend, cc, note

KEY = 57
CENT = 0.01


def settled(messages, channel=0, patch=None):
    audio = Track().set(STEADY | (patch or {})).play(1, messages + note(0.2, 0.8, KEY, channel=channel))
    return between(audio, 0.5, 1)


def rpn(time, number, value, channel=0):
    return cc(time, 101, 0, channel) + cc(time, 100, number, channel) + cc(time, 6, value, channel)


@pytest.mark.parametrize("amount", [-8192, -3001, 8191])
def test_bend_arrives_for_its_own_channel(amount):
    messages = bend(0.1, amount, 3) + bend(0.3, 5000, 4)
    assert pitch(settled(messages, 3)) == pytest.approx(KEY + amount / 4096, abs=CENT)


def test_rpn_0_sets_the_bend_range():
    assert pitch(settled(rpn(0.05, 0, 24) + bend(0.1, 4097))) == pytest.approx(
        KEY + 24 * 4097 / 8192, abs=CENT
    )


def test_the_host_keeps_only_a_controllers_last_value_in_a_block_so_a_hasty_null_rpn_hides_the_range():
    def bent_after_null_rpn(time):
        return pitch(settled(rpn(0.05, 0, 24) + cc(time, 101, 127) + cc(time, 100, 127) + bend(0.1, 4096)))

    assert bent_after_null_rpn(0.07) == pytest.approx(KEY + 12, abs=CENT)
    assert bent_after_null_rpn(0.05) == pytest.approx(KEY + 1, abs=CENT)


def test_mpe_is_set_up_by_its_message_or_by_the_parameter():
    assert pitch(settled(rpn(0.05, 6, 15) + bend(0.1, 1024, 5), 5)) == pytest.approx(KEY + 6, abs=CENT)
    assert pitch(settled(bend(0.1, 1024, 5), 5, {"MPE": 1})) == pytest.approx(KEY + 6, abs=CENT)


@pytest.mark.parametrize(
    "message", [b"\xb0\x4a\x7f", b"\xd0\x7f", bytes([0xA0, KEY, 0x7F])], ids=["cc74", "pressure", "poly"]
)
def test_controllers_and_pressure_open_the_filter(message):
    assert brightness_hz(settled([(0.3, message)])) > 1.2 * brightness_hz(settled([]))


def test_the_sustain_pedal_holds_and_all_notes_off_ends():
    audio = Track().set(STEADY).play(1.2, cc(0.05, 64, 127) + note(0.1, 0.1, KEY) + cc(0.6, 64, 0))
    assert level_db(between(audio, 0.5, 0.6)) > -50 and level_db(between(audio, 1.1, 1.2)) < -100
    audio = Track().set(STEADY).play(1.2, note(0.1, 5, KEY) + cc(0.6, 123, 0))
    assert level_db(between(audio, 0.5, 0.6)) > -50 and level_db(between(audio, 1.1, 1.2)) < -100


def test_the_host_moves_a_bend_to_the_start_of_its_block():
    still = Track(block=4096).play(0.5, note(0, 0.5, KEY))
    bent = Track(block=4096).play(0.5, note(0, 0.5, KEY) + bend(0.25, 8191))
    assert 2 * 4096 <= (still != bent).argmax() <= 2 * 4096 + 2


def test_a_note_tie_is_inaudible():
    announcement = cc(0.3, 99, 9) + cc(0.3, 98, 71) + cc(0.3, 6, KEY)
    tied = announcement + note(0, 0.3, KEY) + bend(0.3, -4096, 1) + note(0.3, 0.4, KEY + 1, channel=1)
    assert null_db(Track().play(0.6, tied), Track().play(0.6, note(0, 0.7, KEY))) < -50


def test_program_change_does_not_arrive():
    pattern_mode = {"Play Mode": 0.5, "Pattern Change": 1}
    changed = Track().set(pattern_mode).play(1, [(0.1, b"\xc0\x05")])
    assert null_db(changed, Track().set(pattern_mode).play(1)) < -120
