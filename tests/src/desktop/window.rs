//! A host's window with the plugin's editor in it.

use std::thread;
use std::time::Duration;

use anyhow::{Result, ensure};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat,
    KeyButMask, StackMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use super::{BLANK_SPOT, clipboard, set_clipboard, wait_for, xdotool};
use crate::Hosted;

/// Real hosts take their time between making an editor and showing it, and the editor must not mind.
const HOST_DELAY: Duration = Duration::from_millis(200);

/// A host's window with the plugin's editor in it.
pub struct EditorWindow {
    x11: RustConnection,
    id: u32,
    size: [u16; 2],
}

impl EditorWindow {
    /// Opens `plugin`'s editor `left` pixels from the screen's edge, and waits until it has drawn itself.
    pub fn open(plugin: &mut impl Hosted, left: i16) -> Result<Self> {
        let window = Self::embed(plugin, left, None)?;
        thread::sleep(HOST_DELAY);
        window.show(plugin)?;
        Ok(window)
    }

    /// Makes the editor, tells it the `scale` if there is one, and puts it into a window that is not yet mapped.
    pub fn embed(plugin: &mut impl Hosted, left: i16, scale: Option<f64>) -> Result<Self> {
        let [width, height] = plugin.create_editor(scale)?.map(|side| side as u16);
        let (x11, screen) = x11rb::connect(None)?;
        let (id, root) = (x11.generate_id()?, x11.setup().roots[screen].root);
        let blank = CreateWindowAux::new().background_pixel(0);
        x11.create_window(0, id, root, left, 0, width, height, 0, WindowClass::INPUT_OUTPUT, 0, &blank)?
            .check()?;
        // SAFETY: it is an X11 window's number.
        unsafe { plugin.attach_editor(id as usize) }?;
        Ok(Self { x11, id, size: [width, height] })
    }

    /// Shows the window and the editor, and waits until that has drawn itself.
    pub fn show(&self, plugin: &mut impl Hosted) -> Result<()> {
        self.set_mapped(true)?;
        plugin.show_editor(true)?;
        // GTK's sockets, which Ardour uses, take their child's own requests to resize and drop them.
        let events = EventMask::SUBSTRUCTURE_REDIRECT | EventMask::KEY_PRESS;
        self.x11
            .change_window_attributes(self.id, &ChangeWindowAttributesAux::new().event_mask(events))?
            .check()?;
        wait_for("the editor to draw", || {
            plugin.idle();
            self.is_drawn()
        })
    }

    /// Shows or hides the window without a word to the plugin, as Ardour does and as minimising does.
    pub fn set_mapped(&self, is_mapped: bool) -> Result<()> {
        if !is_mapped {
            return Ok(self.x11.unmap_window(self.id)?.check()?);
        }
        self.x11.configure_window(self.id, &ConfigureWindowAux::new().stack_mode(StackMode::ABOVE))?;
        Ok(self.x11.map_window(self.id)?.check()?)
    }

    /// The window's width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size.map(u32::from)
    }

    /// Drags the window's corner towards `size`, and returns the size that the editor has agreed to.
    pub fn resize(&mut self, plugin: &mut impl Hosted, size: [u32; 2]) -> Result<[u32; 2]> {
        let [width, height] = plugin.resize_editor(size)?;
        self.x11
            .configure_window(self.id, &ConfigureWindowAux::new().width(width).height(height))?
            .check()?;
        self.size = [width as u16, height as u16];
        Ok([width, height])
    }

    /// The character keys that have reached the host since the last call, named as xdotool names them.
    pub fn take_keys(&self) -> Result<Vec<String>> {
        let mut keys = Vec::new();
        while let Some(event) = self.x11.poll_for_event()? {
            let Event::KeyPress(press) = event else { continue };
            let symbol = self.x11.get_keyboard_mapping(press.detail, 1)?.reply()?.keysyms[0];
            let name = match u8::try_from(symbol) {
                Ok(b' ') => "space".to_owned(),
                Ok(character) => char::from(character).to_string(),
                Err(_) => continue,
            };
            keys.push(if press.state.contains(KeyButMask::CONTROL) { format!("ctrl+{name}") } else { name });
        }
        Ok(keys)
    }

    /// Whether any program on the display has begun a drag.
    pub fn is_any_drag_offered(&self) -> Result<bool> {
        let selection = self.x11.intern_atom(false, b"XdndSelection")?.reply()?.atom;
        Ok(self.x11.get_selection_owner(selection)?.reply()?.owner != x11rb::NONE)
    }

    /// Whether another window takes the drops on this one.
    pub fn has_drop_proxy(&self) -> Result<bool> {
        let proxy = self.x11.intern_atom(false, b"XdndProxy")?.reply()?.atom;
        Ok(self.x11.list_properties(self.id)?.reply()?.atoms.contains(&proxy))
    }

    /// Whether the window shows a picture, which has far more shades than any blank fill.
    pub fn is_drawn(&self) -> Result<bool> {
        const LEAST_SHADES: usize = 50;
        let mut seen = [false; 256];
        self.pixels()?.iter().step_by(4 * 7).for_each(|&blue| seen[usize::from(blue)] = true);
        Ok(seen.iter().filter(|&&seen| seen).count() >= LEAST_SHADES)
    }

    /// What the window shows: blue, green, red and an unused byte for each pixel.
    pub fn pixels(&self) -> Result<Vec<u8>> {
        let [width, height] = self.size;
        Ok(self.x11.get_image(ImageFormat::Z_PIXMAP, self.id, 0, 0, width, height, u32::MAX)?.reply()?.data)
    }

    /// Puts a white window over it and takes that away again, which loses what it showed.
    pub fn cover_briefly(&self) -> Result<()> {
        let screen = &self.x11.setup().roots[0];
        let cover = self.x11.generate_id()?;
        let white = CreateWindowAux::new().background_pixel(screen.white_pixel);
        let (width, height) = (screen.width_in_pixels, screen.height_in_pixels);
        let class = WindowClass::INPUT_OUTPUT;
        self.x11.create_window(0, cover, screen.root, 0, 0, width, height, 0, class, 0, &white)?;
        self.x11.map_window(cover)?.check()?;
        Ok(self.x11.destroy_window(cover)?.check()?)
    }

    /// Moves the pointer to `place`, given in shares of the width and height, then runs xdotool's `commands`.
    ///
    /// With no window manager, keys go to the window under the pointer.
    pub fn act(&self, place: [f32; 2], commands: &str) -> Result<()> {
        let [x, y] = [0, 1].map(|axis| (place[axis] * f32::from(self.size[axis])) as u16);
        xdotool(&format!("mousemove --window {} {x} {y} {commands}", self.id))
    }

    /// Clicks at `place`, and waits until the editor has dealt with it.
    pub fn click(&self, plugin: &mut impl Hosted, place: [f32; 2]) -> Result<()> {
        self.act(place, "click 1")?;
        self.copy(plugin).map(drop)
    }

    /// Presses Ctrl+C, and returns the text that the editor puts on the clipboard.
    pub fn copy(&self, plugin: &mut impl Hosted) -> Result<String> {
        set_clipboard("nothing yet")?;
        self.act(BLANK_SPOT, "key ctrl+c")?;
        wait_for("the editor to copy", || {
            plugin.idle();
            Ok(clipboard()?.starts_with("TM:"))
        })?;
        clipboard()
    }

    /// Closes the editor, then the window.
    pub fn close(self, plugin: &mut impl Hosted) -> Result<()> {
        plugin.show_editor(false)?;
        plugin.destroy_editor();
        let children = self.x11.query_tree(self.id)?.reply()?.children;
        ensure!(children.is_empty(), "the editor's window outlived its destruction");
        self.destroy()
    }

    /// Destroys the window, whether or not the editor is still in it.
    pub fn destroy(self) -> Result<()> {
        Ok(self.x11.destroy_window(self.id)?.check()?)
    }
}
