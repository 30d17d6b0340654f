//! What each MIDI channel remembers: bend, its range, expression, the pedal and MPE zones.

use crate::midi::{self, Channel, cc, parameter};

const MAX_BEND_RANGE: f64 = 96.0;
const MPE_MEMBER_RANGE: f64 = 48.0;
const MPE_MASTER_RANGE: f64 = 2.0;
/// Each zone's master channel: the lower zone's, then the upper's.
const MASTERS: [Channel; 2] = [Channel::FIRST, Channel::LAST];

/// How a note is shaped, by its channel or by its own expression events.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Touch {
    pub pressure: f32,
    pub level: f32,
    /// -1 to 1.
    pub brightness: f32,
}

impl Default for Touch {
    fn default() -> Self {
        Self { pressure: 0.0, level: 1.0, brightness: 0.0 }
    }
}

impl Touch {
    pub fn with(self, other: Self) -> Self {
        Self {
            pressure: (self.pressure + other.pressure).min(1.0),
            level: self.level * other.level,
            brightness: (self.brightness + other.brightness).clamp(-1.0, 1.0),
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct State {
    /// -1 to 1.
    bend: f64,
    /// Semitones, if a message has set it.
    range: Option<f64>,
    touch: Touch,
    /// The samples on which pressure, level and brightness last came.
    touched_at: [Option<u64>; 3],
    pedal: bool,
    rpn: [u8; 2],
    nrpn: [u8; 2],
    nrpn_selected: bool,
}

impl Default for State {
    fn default() -> Self {
        Self {
            bend: 0.0,
            range: None,
            touch: Touch::default(),
            touched_at: [None; 3],
            pedal: false,
            rpn: parameter::NONE,
            nrpn: parameter::NONE,
            nrpn_selected: false,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Channels {
    states: [State; Channel::COUNT],
    /// How many member channels the lower and the upper MPE zone have.
    members: [usize; 2],
}

impl Channels {
    /// The master channel of the MPE zone that `channel` is a member of.
    pub fn master_of(&self, channel: Channel) -> Option<Channel> {
        let is_member = |(master, members): &(Channel, usize)| {
            (1..=*members).contains(&master.index().abs_diff(channel.index()))
        };
        MASTERS.into_iter().zip(self.members).find(is_member).map(|(master, _)| master)
    }

    /// The state of `channel`, and of its zone's master.
    fn layers(&self, channel: Channel) -> impl Iterator<Item = &State> {
        [Some(channel), self.master_of(channel)]
            .into_iter()
            .flatten()
            .map(|channel| &self.states[channel.index()])
    }

    /// In semitones.
    pub fn bend(&self, channel: Channel, default_range: f64) -> f64 {
        self.layers(channel).map(|state| state.bend * state.range.unwrap_or(default_range)).sum()
    }

    pub fn touch(&self, channel: Channel) -> Touch {
        self.layers(channel).fold(Touch::default(), |touch, state| touch.with(state.touch))
    }

    pub fn pedal(&self, channel: Channel) -> bool {
        self.layers(channel).any(|state| state.pedal)
    }

    pub fn set_bend(&mut self, channel: Channel, value: u16) {
        self.states[channel.index()].bend = f64::from(value.min(16383)) / f64::from(midi::BEND_CENTRE) - 1.0;
    }

    pub fn set_pressure(&mut self, channel: Channel, value: u8, now: u64) {
        let state = &mut self.states[channel.index()];
        (state.touch.pressure, state.touched_at[0]) = (f32::from(value) / 127.0, Some(now));
    }

    /// Gives `to` the expression of `from`, except what it has been sent itself `since` that sample.
    pub fn inherit(&mut self, from: Channel, to: Channel, since: u64) {
        let Touch { pressure, level, brightness } = self.states[from.index()].touch;
        let State { touch, touched_at, .. } = &mut self.states[to.index()];
        let own = [&mut touch.pressure, &mut touch.level, &mut touch.brightness];
        for ((own, inherited), at) in own.into_iter().zip([pressure, level, brightness]).zip(touched_at) {
            if at.is_none_or(|at| at < since) {
                *own = inherited;
            }
        }
    }

    /// Takes in a control change. Returns the key of the note tie that it announces, if it does.
    pub fn control(&mut self, channel: Channel, number: u8, value: u8, now: u64) -> Option<u8> {
        let is_member = self.master_of(channel).is_some();
        let state = &mut self.states[channel.index()];
        match number {
            cc::EXPRESSION => {
                (state.touch.level, state.touched_at[1]) = (f32::from(value) / 127.0, Some(now))
            }
            cc::BRIGHTNESS if is_member => {
                (state.touch.brightness, state.touched_at[2]) = (f32::from(value) / 64.0 - 1.0, Some(now));
            }
            cc::SUSTAIN => state.pedal = value >= 64,
            cc::NRPN_MSB => (state.nrpn[0], state.nrpn_selected) = (value, true),
            cc::NRPN_LSB => (state.nrpn[1], state.nrpn_selected) = (value, true),
            cc::RPN_MSB => (state.rpn[0], state.nrpn_selected) = (value, false),
            cc::RPN_LSB => (state.rpn[1], state.nrpn_selected) = (value, false),
            cc::RESET_CONTROLLERS => *state = State { range: state.range, ..State::default() },
            cc::DATA_MSB | cc::DATA_LSB => return self.enter_data(channel, number == cc::DATA_MSB, value),
            _ => {}
        }
        None
    }

    fn enter_data(&mut self, channel: Channel, coarse: bool, value: u8) -> Option<u8> {
        let state = self.states[channel.index()];
        // A host that drops repeated CCs leaves out a second tie's selection, so data that no
        // registered parameter claims goes to the last NRPN.
        if state.nrpn_selected || state.rpn == parameter::NONE {
            let is_tie = [parameter::NOTE_TIE, parameter::NOTE_TIE_SWAPPED].contains(&state.nrpn);
            return (is_tie && coarse).then_some(value);
        }
        match (state.rpn, coarse, state.range) {
            (parameter::BEND_RANGE, true, _) => self.set_range(channel, value.into()),
            (parameter::BEND_RANGE, false, Some(range)) => {
                self.set_range(channel, range.floor() + f64::from(value.min(99)) / 100.0);
            }
            (parameter::MPE_ZONE, true, _) => self.configure_zone(channel, value.into()),
            _ => {}
        }
        None
    }

    /// In MPE a range sent to one member holds for all of its zone.
    fn set_range(&mut self, channel: Channel, semitones: f64) {
        let zone = self.master_of(channel);
        for other in Channel::all() {
            if other == channel || (zone.is_some() && self.master_of(other) == zone) {
                self.states[other.index()].range = Some(semitones.min(MAX_BEND_RANGE));
            }
        }
    }

    /// Gives the zone of `master` that many members. The other zone shrinks to make room.
    pub fn configure_zone(&mut self, master: Channel, members: usize) {
        let Some(zone) = MASTERS.iter().position(|candidate| *candidate == master) else { return };
        let old_masters =
            std::array::from_fn::<_, { Channel::COUNT }, _>(|index| self.master_of(Channel::at(index)));
        self.members[zone] = members.min(15);
        if members > 0 {
            self.members[1 - zone] = self.members[1 - zone].min(14_usize.saturating_sub(members));
        }
        for (channel, old_master) in Channel::all().zip(old_masters) {
            let new_master = self.master_of(channel);
            if new_master == Some(master) || new_master != old_master {
                self.states[channel.index()] =
                    State { range: new_master.map(|_| MPE_MEMBER_RANGE), ..State::default() };
            }
        }
        self.states[master.index()].range = (members > 0).then_some(MPE_MASTER_RANGE);
    }

    /// Forgets the ranges that messages have set, outside MPE zones.
    pub fn forget_ranges(&mut self) {
        for channel in Channel::all() {
            if self.master_of(channel).is_none() {
                self.states[channel.index()].range = None;
            }
        }
    }

    /// Lets go of every controller. Ranges and zones stay: a controller sends them only once.
    pub fn reset(&mut self) {
        for state in &mut self.states {
            *state = State { range: state.range, ..State::default() };
        }
    }
}
