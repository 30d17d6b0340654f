//! The main thread's part of the soak: someone who edits, saves and loads while the music plays.

use std::fs;
use std::thread;
use std::time::Duration;

use anyhow::Result;
use fastrand::Rng;
use mordant_tests::desktop::{self, EditorWindow};
use mordant_tests::{Plugin, state};
use serde_json::Value;

const PRESETS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/presets");
const KEPT_STATES: usize = 8;
const BREATH: Duration = Duration::from_millis(30);
/// Longer than the editor sounds a note that is clicked.
const AUDITION: Duration = Duration::from_millis(250);

pub struct User {
    rng: Rng,
    window: EditorWindow,
    /// States with the factory's lanes in them.
    presets: Vec<Vec<u8>>,
    /// States saved along the way.
    saves: Vec<Vec<u8>>,
    restores: usize,
}

impl User {
    pub fn sit_down(rng: Rng, plugin: &mut Plugin) -> Result<Self> {
        let first = plugin.save();
        let mut files = fs::read_dir(PRESETS)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        files.retain(|file| file.extension().is_some_and(|extension| extension == "json"));
        files.sort();
        let as_state = |file| {
            let mut preset: Value = serde_json::from_str(&fs::read_to_string(file)?)?;
            preset.as_object_mut().map(|fields| fields.remove("patch"));
            Ok(state::with_document(&first, &preset.to_string()))
        };
        let presets = files.iter().map(as_state).collect::<Result<_>>()?;
        Ok(Self {
            rng,
            window: EditorWindow::open(plugin, 0)?,
            presets,
            saves: vec![first; KEPT_STATES],
            restores: 0,
        })
    }

    pub fn do_something(&mut self, plugin: &mut Plugin) -> Result<()> {
        let slot = self.rng.usize(..KEPT_STATES);
        match self.rng.usize(..12) {
            0 => self.saves[slot] = plugin.save(),
            1 => self.restore(plugin),
            2..4 => {
                desktop::set_clipboard(&self.random_pattern())?;
                self.window.act(desktop::BLANK_SPOT, "key ctrl+v")?;
            }
            4 => self.window.act(desktop::BLANK_SPOT, "key ctrl+z")?,
            5 => self.window.act(desktop::BLANK_SPOT, "key ctrl+shift+z")?,
            6 => {
                let drag = format!(
                    "mousedown 1 sleep 0.03 mousemove_relative -- 0 {} sleep 0.03 mouseup 1",
                    self.rng.i8(-40..40)
                );
                self.window.act(desktop::CUTOFF_KNOB, &drag)?;
            }
            _ => {
                let place = desktop::GRID.map(|span| span.start + self.rng.f32() * (span.end - span.start));
                self.window.act(place, "click 1")?;
            }
        }
        thread::sleep(BREATH);
        plugin.idle();
        Ok(())
    }

    /// Waits until the editor has caught up, so that no note that it sounds is mistaken for a stuck one.
    pub fn pause(&mut self, plugin: &mut Plugin) -> Result<()> {
        self.window.copy(plugin)?;
        thread::sleep(AUDITION);
        self.window.copy(plugin).map(drop)
    }

    /// Closes the editor, and returns how many states were restored.
    pub fn leave(self, plugin: &mut Plugin) -> Result<usize> {
        self.window.close(plugin)?;
        Ok(self.restores)
    }

    fn restore(&mut self, plugin: &mut Plugin) {
        let states = if self.rng.bool() { &self.presets } else { &self.saves };
        let mut state = states[self.rng.usize(..states.len())].clone();
        if self.rng.usize(..4) == 0 {
            let index = self.rng.usize(..state.len());
            state[index] ^= 1;
        }
        plugin.restore(&state);
        self.restores += 1;
    }

    fn random_pattern(&mut self) -> String {
        let rng = &mut self.rng;
        let times: String = (0..rng.usize(1..=32)).map(|_| ['G', 'G', 'O', '-'][rng.usize(..4)]).collect();
        let pitch =
            |_| format!("{}{}", rng.char('a'..='g'), ["", "(a)", "(s)", "(uas)", "(d)"][rng.usize(..5)]);
        format!("TM: {times}\nPM: {}", times.matches('G').map(pitch).collect::<Vec<_>>().join(", "))
    }
}
