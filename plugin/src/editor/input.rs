//! Mends two kinds of event that egui-baseview reports in a way that egui misreads.

use egui::{Context, Event, Key, Modifiers, RawInput};

#[derive(Default)]
pub struct Repairs {
    modifiers: Modifiers,
    is_button_down: bool,
}

impl egui::Plugin for Repairs {
    fn debug_name(&self) -> &'static str {
        "input repairs"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        let mut after_insert = false;
        input.events.retain_mut(|event| {
            match event {
                Event::ModifiersChanged(modifiers) => self.modifiers = *modifiers,
                Event::Key { key, .. } => after_insert = *key == Key::Insert && self.modifiers.shift,
                // A paste arrives as typed text. No other text does while the command key is down.
                Event::Text(text) if self.modifiers.command || after_insert => {
                    *event = Event::Paste(std::mem::take(text));
                }
                Event::PointerButton { pressed, .. } => self.is_button_down = *pressed,
                // This would end a drag at the window's edge, which is close above the panel's knobs.
                Event::PointerGone => return !self.is_button_down,
                _ => {}
            }
            true
        });
    }
}
