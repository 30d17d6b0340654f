"""Which channel a controller counts as, given that VST3 channels 2 to 16 share most stand-ins."""

import pytest

from analysis import null_db
from daw import Track, cc, note

ENV_MOD, RESONANCE = 12, 71


def is_heard(controller, sent_on, listening_to):
    """Channels count from 1, and listening to 0 is listening to all."""

    def play(messages):
        track = Track().set({"Input Channel": listening_to / 16})
        return track.play(0.5, messages + note(0.2, 0.2, 45, channel=max(listening_to - 1, 0)))

    return null_db(play(cc(0.05, controller, 0, sent_on - 1)), play([])) > -40


@pytest.mark.parametrize("controller", [ENV_MOD, RESONANCE])
def test_a_controller_arrives_on_any_channel_and_the_filter_tells_channel_1_from_the_rest(controller):
    assert is_heard(controller, 9, 0) and is_heard(controller, 9, 9) and is_heard(controller, 1, 1)
    assert not is_heard(controller, 9, 1) and not is_heard(controller, 1, 9)


def test_only_controllers_with_their_own_stand_ins_are_filtered_among_channels_2_to_16():
    assert not is_heard(RESONANCE, 5, 9)
    assert is_heard(ENV_MOD, 5, 9)
