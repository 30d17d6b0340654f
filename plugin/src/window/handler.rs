//! Runs the editor in a baseview window.
//!
//! Frames are drawn from a timer of our own. baseview's redraw requests get lost: on X11 for good if one is
//! made before the window is mapped, and on macOS if one is made during a frame.

use std::cell::RefCell;
use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use baseview::{
    DamageArea, DropEffect, Event, EventStatus, HandlerError, MouseEvent, TimerHandle, WindowContext,
    WindowEvent, WindowHandler, WindowSize,
};
use egui::{CursorIcon, Key, Popup};
use keyboard_types::{Code, KeyState, KeyboardEvent};
use mordant_editor::{Desktop, Editor, FileDrag};
use mordant_engine::link::Link;
use nice_plug::nice_error;

use super::desktop::SystemDesktop;
use super::drag_and_drop::{self, DragAndDrop};
use super::gui::{Gui, Viewport};
use super::input;
use super::keys::{Keystroke, Receiver};
use super::painter::{Painter, Picture};
use super::signals::{Signals, lock};
use super::system::SystemWindow;

/// Just under a tick of Windows' clock, which would round 16 ms up to two.
const TICK: Duration = Duration::from_millis(15);
/// How often the system is asked whether the window is in sight, when no frame is due.
const VISIBILITY_INTERVAL: Duration = Duration::from_millis(100);

/// Whose window the editor is in.
pub(super) enum Owner {
    Host {
        after_frame: Box<dyn Fn(bool) + Send>,
    },
    #[cfg(feature = "standalone")]
    App {
        should_quit: Box<dyn Fn() -> bool + Send>,
    },
}

/// What a handler is made from.
pub(super) struct Parts {
    pub link: Arc<Link>,
    pub editor: Arc<Mutex<Editor>>,
    pub desktop: SystemDesktop,
    pub signals: Arc<Signals>,
    pub owner: Owner,
}

pub(super) struct Handler {
    state: RefCell<State>,
    window: WindowContext,
    system: SystemWindow,
    drag_and_drop: DragAndDrop,
    parts: Parts,
    /// On X11 the timer is heard only while this is kept.
    _timer: TimerHandle,
}

struct State {
    painter: Painter,
    /// There is one while the editor is open, which is while the window is in sight.
    gui: Option<Gui>,
    /// Whether drawing has failed since the window came into sight.
    has_failed: bool,
    visibility_checked: Instant,
    viewport: Option<Viewport>,
    cursor: CursorIcon,
    /// The keys whose press went to the editor, so that their release does too.
    editor_keys: HashSet<Code>,
    /// The file that the system is yet to drag out.
    dragged_file: Option<PathBuf>,
}

impl Handler {
    pub fn new(window: WindowContext, parts: Parts) -> Result<Self, HandlerError> {
        let painter = Painter::new(&window).map_err(HandlerError::from_boxed)?;
        let is_embedded = matches!(parts.owner, Owner::Host { .. });
        let system = SystemWindow::new(&window, is_embedded).map_err(HandlerError::from_boxed)?;
        let drag_and_drop = DragAndDrop::new(&window).map_err(HandlerError::from_boxed)?;
        let timer = window.create_timer(TICK)?;
        parts.desktop.set_window(Some(window.platform_handle()));
        let state = State {
            painter,
            gui: None,
            has_failed: false,
            visibility_checked: Instant::now(),
            viewport: None,
            cursor: CursorIcon::Default,
            editor_keys: HashSet::new(),
            dragged_file: None,
        };
        Ok(Self { state: RefCell::new(state), window, system, drag_and_drop, parts, _timer: timer })
    }

    /// Runs `work`, and then lets the owner fetch what the editor has for it.
    ///
    /// The system may call back while the state is in use, and such a call does nothing. A panic stops here,
    /// since it would take the host down.
    fn with_state<T>(&self, work: impl FnOnce(&mut State) -> T) -> Option<T> {
        let mut state = self.state.try_borrow_mut().ok()?;
        let result = catch_unwind(AssertUnwindSafe(|| work(&mut state)));
        if result.is_err() {
            state.has_failed = true;
            self.close_editor(&mut state);
        }
        drop(state);
        self.serve_owner();
        result.ok()
    }

    fn serve_owner(&self) {
        match &self.parts.owner {
            Owner::Host { after_frame } => after_frame(self.parts.signals.wants_zoom()),
            #[cfg(feature = "standalone")]
            Owner::App { should_quit } => {
                if let Some(zoom) = self.parts.signals.take_wanted_zoom()
                    && let Err(error) = self.window.resize(super::screen::logical_size(zoom))
                {
                    nice_error!("The window cannot be resized: {error}");
                }
                if should_quit() {
                    self.window.request_close();
                }
            }
        }
    }

    fn tick(&self, state: &mut State) {
        for drag in self.drag_and_drop.poll(state.gui.is_some()) {
            self.receive_drag(state, drag);
        }
        let viewport = self.viewport();
        if let Some(gui) = &mut state.gui {
            if state.viewport != Some(viewport) {
                gui.request_frame();
            }
            if self.parts.link.take_repaint_request() {
                gui.request_animation_frame();
            }
            if self.parts.link.take_displays_request() {
                gui.request_displays();
            }
        }
        self.draw_displays_if_due(state, viewport);
        let is_frame_due = state.gui.as_ref().is_some_and(Gui::is_frame_due);
        if is_frame_due || state.visibility_checked.elapsed() >= VISIBILITY_INTERVAL {
            self.draw_if_due(state);
        }
    }

    fn draw_displays_if_due(&self, state: &mut State, viewport: Viewport) {
        let Some(gui) = &mut state.gui else { return };
        let is_due = gui.are_displays_due() && !gui.is_frame_due();
        if !is_due || self.parts.signals.is_hidden() {
            return;
        }
        let picture = gui.run_displays(&mut lock(&self.parts.editor), viewport);
        if let Some(picture) = picture {
            self.paint(state, picture, viewport);
        }
    }

    fn paint(&self, state: &mut State, picture: Picture, viewport: Viewport) {
        if let Err(error) = state.painter.paint(picture, viewport.size) {
            nice_error!("The editor cannot be drawn: {error}");
            state.has_failed = true;
            self.close_editor(state);
        }
        if let Some(gui) = &mut state.gui
            && !state.painter.has_picture(viewport.size)
        {
            gui.forget_picture();
        }
    }

    /// Opens the editor when the window comes into sight, and closes it when it goes.
    fn follow_visibility(&self, state: &mut State) {
        state.visibility_checked = Instant::now();
        let signals = &self.parts.signals;
        if signals.is_hidden() || signals.is_close_requested() || !self.system.is_visible() {
            state.has_failed = false;
            self.close_editor(state);
        } else if state.gui.is_none() && !state.has_failed {
            state.gui = Some(Gui::new(state.painter.max_texture_side()));
            lock(&self.parts.editor).open();
        }
    }

    fn close_editor(&self, state: &mut State) {
        if state.gui.is_none() {
            return;
        }
        state.gui = None;
        state.editor_keys.clear();
        let _ = catch_unwind(AssertUnwindSafe(|| lock(&self.parts.editor).close()));
    }

    fn draw_if_due(&self, state: &mut State) {
        self.follow_visibility(state);
        let Some(gui) = state.gui.as_mut().filter(|gui| gui.is_frame_due()) else { return };
        let viewport = self.viewport();
        // In a host's window, the host says which size it has given.
        if state.viewport != Some(viewport) && !matches!(self.parts.owner, Owner::Host { .. }) {
            self.parts.link.set_zoom(viewport.zoom());
        }
        state.viewport = Some(viewport);
        let frame = gui.run(&mut lock(&self.parts.editor), viewport);

        if let Some(file) = lock(&self.parts.editor).take_dragged_file() {
            state.dragged_file = Some(file);
        }
        if let Some(text) = frame.copied_text {
            self.parts.desktop.set_clipboard_text(text);
        }
        if let Some(zoom) = frame.wanted_zoom {
            self.parts.signals.want_zoom(zoom);
        }
        if frame.cursor != state.cursor {
            state.cursor = frame.cursor;
            // A cursor that the theme lacks leaves the one that there is.
            let _ = self.window.set_mouse_cursor(input::cursor(frame.cursor));
        }
        self.paint(state, frame.picture, viewport);
    }

    fn viewport(&self) -> Viewport {
        let size = self.window.size();
        Viewport { size: size.physical, scale: self.parts.signals.scale().unwrap_or(size.scale_factor) }
    }

    fn receive_drag(&self, state: &mut State, drag: FileDrag) {
        let Some(gui) = &mut state.gui else { return };
        lock(&self.parts.editor).receive_drag(drag);
        gui.request_frame();
    }

    /// On Windows this returns only when the drag has ended, and frames are drawn meanwhile. So nothing is
    /// borrowed or locked during it, and the host, which may have closed the window, is not called after it.
    fn drag_out(&self, file: PathBuf) {
        if DragAndDrop::TAKES_THE_POINTER {
            self.with_state(|state| state.gui.as_mut().map(|gui| gui.input.let_go()));
        }
        let started = catch_unwind(AssertUnwindSafe(|| self.drag_and_drop.start(&self.window, file)));
        if let Err(error) = started.unwrap_or_else(|_| Err("the system has refused".into())) {
            lock(&self.parts.editor).report_failed_drag(&error.to_string());
            self.parts.link.request_repaint();
        }
    }

    fn receive_mouse(&self, state: &mut State, event: &MouseEvent) {
        if state.gui.is_none() {
            self.follow_visibility(state);
        }
        let Some(gui) = &mut state.gui else { return };
        if matches!(event, MouseEvent::ButtonPressed { .. })
            && let Some(position) = self.system.unreported_pointer()
        {
            gui.input.move_pointer(position);
        }
        gui.input.push_mouse(event);
    }

    fn receive_key(&self, state: &mut State, event: &KeyboardEvent) -> Receiver {
        let is_press = event.state == KeyState::Down;
        if is_press && event.code == Code::Escape && self.drag_and_drop.is_dragging() {
            self.drag_and_drop.cancel();
            return Receiver::Editor;
        }
        let is_behind = state.gui.as_ref().is_none_or(|gui| gui.input.has_presses());
        if is_press && is_behind {
            self.draw_if_due(state);
        }
        let Some(gui) = &mut state.gui else { return Receiver::Host };
        gui.input.set_modifiers(input::modifiers(event.modifiers));
        let stroke = Keystroke::of(event);
        if !is_press {
            let was_the_editors = state.editor_keys.remove(&event.code);
            if !was_the_editors {
                return Receiver::Host;
            }
            if let Some(release) = stroke.key_event(false) {
                gui.input.push(release);
            }
            return Receiver::Editor;
        }
        let receiver = self.press_key(gui, stroke, event.repeat);
        match receiver {
            Receiver::Editor => state.editor_keys.insert(event.code),
            Receiver::Host => state.editor_keys.remove(&event.code),
        };
        receiver
    }

    fn press_key(&self, gui: &mut Gui, stroke: Keystroke, is_repeat: bool) -> Receiver {
        let wanted = lock(&self.parts.editor).wanted_keys(gui.context());
        let closes_menu = stroke.key == Some(Key::Escape) && Popup::is_any_open(gui.context());
        if closes_menu || stroke.is_wanted(&wanted) {
            for event in stroke.press_events(|| self.parts.desktop.clipboard_text()) {
                gui.input.push(event);
            }
            return Receiver::Editor;
        }
        // With no host to start, the space bar is the Run button.
        let has_host = matches!(self.parts.owner, Owner::Host { .. });
        if has_host || stroke.key != Some(Key::Space) || !stroke.is_unmodified() {
            return Receiver::Host;
        }
        if !is_repeat {
            lock(&self.parts.editor).toggle_run();
        }
        Receiver::Editor
    }
}

impl WindowHandler for Handler {
    fn on_timer(&self, _: &TimerHandle) {
        let dragged_file = self.with_state(|state| {
            self.tick(state);
            state.dragged_file.take()
        });
        if let Some(file) = dragged_file.flatten() {
            self.drag_out(file);
        }
    }

    fn poll(&self) {
        if self.parts.signals.is_close_requested() {
            self.window.request_close();
        }
    }

    fn damage(&self, _: DamageArea) {
        self.with_state(|state| {
            if let Some(gui) = &mut state.gui {
                gui.forget_picture();
                gui.request_frame();
            }
        });
    }

    /// While the user drags a window's corner, some systems call this but hold the timer back.
    fn draw(&self) -> Result<(), HandlerError> {
        self.with_state(|state| self.tick(state));
        Ok(())
    }

    /// Each tick looks at the size.
    fn resized(&self, _: WindowSize) -> Result<(), HandlerError> {
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        match event {
            Event::Mouse(event) if let Some(drag) = drag_and_drop::file_drag(&event) => {
                // A clip that is let go over its own editor would replace the pattern.
                let drag = if self.drag_and_drop.is_dragging() { FileDrag::Left } else { drag };
                let is_accepted = drag != FileDrag::Left;
                self.with_state(|state| self.receive_drag(state, drag));
                if is_accepted { EventStatus::AcceptDrop(DropEffect::Copy) } else { EventStatus::Ignored }
            }
            Event::Mouse(event) => {
                if matches!(event, MouseEvent::ButtonPressed { .. }) && !self.window.has_focus() {
                    // This fails if the window has just been hidden.
                    let _ = self.window.focus();
                }
                self.with_state(|state| self.receive_mouse(state, &event));
                EventStatus::Captured
            }
            Event::Keyboard(event) => self.system.route_key(event, |event| {
                self.with_state(|state| self.receive_key(state, event)).unwrap_or(Receiver::Host)
            }),
            Event::Window(WindowEvent::Unfocused) => {
                // The release of a modifier will go to whoever has the focus now.
                self.with_state(|state| {
                    state.gui.as_mut().map(|gui| gui.input.set_modifiers(egui::Modifiers::NONE))
                });
                EventStatus::Captured
            }
            _ => EventStatus::Ignored,
        }
    }
}

impl Drop for Handler {
    fn drop(&mut self) {
        self.close_editor(&mut self.state.borrow_mut());
        self.parts.desktop.set_window(None);
    }
}
