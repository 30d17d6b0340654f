//! A private X display, and the plugin's editor embedded in a window on it.

use std::env;
use std::ffi::OsStr;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::ops::Range;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, WindowClass,
};
use x11rb::rust_connection::RustConnection;

use crate::Plugin;

/// A place in the editor with no control under it, in shares of the window's width and height.
pub const BLANK_SPOT: [f32; 2] = [0.26, 0.012];
/// The middle of the Cutoff knob.
pub const CUTOFF_KNOB: [f32; 2] = [0.224, 0.166];
/// The tab that opens the MIDI page.
pub const MIDI_TAB: [f32; 2] = [0.263, 0.292];
/// The MIDI page's button that sends the chain as SysEx.
pub const SYSEX_SEND: [f32; 2] = [0.341, 0.705];
/// The MIDI page's switch that arms for a pattern.
pub const SYSEX_RECEIVE: [f32; 2] = [0.467, 0.705];
/// The button that opens a file.
pub const OPEN_BUTTON: [f32; 2] = [0.806, 0.034];
/// The menu of sizes.
pub const SIZE_MENU: [f32; 2] = [0.955, 0.034];
/// That menu's entry for 75 %.
pub const SMALLEST_SIZE: [f32; 2] = [0.85, 0.079];
/// An area that lies within the pattern grid.
pub const GRID: [Range<f32>; 2] = [0.08..0.98, 0.40..0.63];

const PRIVATE_MARK: &str = "MORDANT_PRIVATE_DESKTOP";
const ADVICE: &str = "`cargo xtask test` installs it";
/// Real hosts take their time between making an editor and showing it, and the editor must not mind.
const HOST_DELAY: Duration = Duration::from_millis(200);
/// Software drawing in a debug build on a busy machine is slow. Only a failure waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Whether this process was started by [`relaunch_privately`].
pub fn is_private() -> bool {
    env::var_os(PRIVATE_MARK).is_some()
}

/// Runs this program again with `args`, on a new display and with an empty home folder.
///
/// So nothing that it does reaches the user's pointer, clipboard, presets or file dialogs. Programs in
/// that folder come first on its path.
pub fn relaunch_privately(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<()> {
    let mut xvfb = Command::new("Xvfb");
    xvfb.args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "2560x1200x24"]);
    let mut server =
        Server(xvfb.stdout(Stdio::piped()).spawn().with_context(|| format!("no Xvfb; {ADVICE}"))?);
    let mut number = String::new();
    BufReader::new(server.0.stdout.as_mut().context("no pipe")?).read_line(&mut number)?;
    ensure!(!number.is_empty(), "Xvfb did not start");

    let home = tempfile::tempdir()?;
    let mut program = Command::new(env::current_exe()?);
    program
        .args(args)
        .env(PRIVATE_MARK, "1")
        .env("DISPLAY", format!(":{}", number.trim()))
        .env("HOME", home.path())
        .env("PATH", format!("{}:{}", home.path().display(), env::var("PATH")?))
        .env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}/no-bus", home.path().display()));
    for inherited in ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "WAYLAND_DISPLAY"] {
        program.env_remove(inherited);
    }
    let status = program.status()?;
    ensure!(status.success(), "on the private display: {status}");
    Ok(())
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        // SAFETY: this signals our own child, not yet waited for. Unlike `kill`, it lets Xvfb remove its socket.
        unsafe { libc::kill(self.0.id() as libc::pid_t, libc::SIGTERM) };
        let _ = self.0.wait();
    }
}

/// Tries `is_done` until it holds.
pub fn wait_for(what: &str, mut is_done: impl FnMut() -> Result<bool>) -> Result<()> {
    let start = Instant::now();
    while !is_done()? {
        ensure!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}

/// Works the pointer and the keyboard with xdotool's `commands`.
pub fn xdotool(commands: &str) -> Result<()> {
    let status = Command::new("xdotool").args(commands.split_whitespace()).status();
    ensure!(status.with_context(|| format!("no xdotool; {ADVICE}"))?.success(), "xdotool {commands} failed");
    Ok(())
}

/// Stands in for the system's file dialog, which the editor reaches through zenity on a private display.
pub struct FileDialog(PathBuf);

impl FileDialog {
    /// Readies a dialog that stays open until [`Self::choose`].
    pub fn install() -> Result<Self> {
        ensure!(is_private(), "this would write to the user's home folder");
        let home = PathBuf::from(env::var("HOME")?);
        let script = "#!/bin/sh\ncd\ntouch open\nwhile [ -e open ]; do sleep 0.05; done\ncat chosen\n";
        fs::write(home.join("zenity"), script)?;
        fs::set_permissions(home.join("zenity"), PermissionsExt::from_mode(0o755))?;
        Ok(Self(home))
    }

    /// Whether the editor has opened it.
    pub fn is_open(&self) -> bool {
        self.0.join("open").exists()
    }

    /// Closes it with `path` as the user's choice.
    pub fn choose(&self, path: &str) -> Result<()> {
        fs::write(self.0.join("chosen"), format!("{path}\n"))?;
        Ok(fs::remove_file(self.0.join("open"))?)
    }
}

/// Puts `text` on the clipboard, as another program would.
pub fn set_clipboard(text: &str) -> Result<()> {
    let mut xclip = Command::new("xclip");
    xclip.args(["-selection", "clipboard"]).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut xclip = xclip.spawn().with_context(|| format!("no xclip; {ADVICE}"))?;
    xclip.stdin.take().context("no pipe")?.write_all(text.as_bytes())?;
    xclip.wait()?;
    wait_for("the clipboard", || Ok(clipboard()? == text))
}

/// The text on the clipboard. It is empty if the clipboard changed hands just as it was asked for.
pub fn clipboard() -> Result<String> {
    // xclip would wait for ever for the old owner's answer.
    let output = Command::new("timeout").args(["5", "xclip", "-selection", "clipboard", "-out"]).output()?;
    Ok(String::from_utf8(output.stdout)?)
}

/// A host's window with the plugin's editor in it.
pub struct EditorWindow {
    x11: RustConnection,
    id: u32,
    size: [u16; 2],
}

impl EditorWindow {
    /// Opens `plugin`'s editor `left` pixels from the screen's edge, and waits until it has drawn itself.
    pub fn open(plugin: &mut Plugin, left: i16) -> Result<Self> {
        let (gui, handle) = plugin.extension::<PluginGui>();
        gui.create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        let size = gui.get_size(&handle).context("the editor has no size")?;
        let [width, height] = [size.width as u16, size.height as u16];

        let (x11, screen) = x11rb::connect(None)?;
        let (id, root) = (x11.generate_id()?, x11.setup().roots[screen].root);
        let blank = CreateWindowAux::new().background_pixel(0);
        x11.create_window(0, id, root, left, 0, width, height, 0, WindowClass::INPUT_OUTPUT, 0, &blank)?;
        x11.map_window(id)?.check()?;
        // SAFETY: the window exists until `close` has destroyed the editor.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(id.into())) }?;
        thread::sleep(HOST_DELAY);
        gui.show(&handle)?;

        // GTK's sockets, which Ardour uses, take their child's own requests to resize and drop them.
        let socket = ChangeWindowAttributesAux::new().event_mask(EventMask::SUBSTRUCTURE_REDIRECT);
        x11.change_window_attributes(id, &socket)?.check()?;

        let window = Self { x11, id, size: [width, height] };
        wait_for("the editor to draw", || {
            plugin.idle();
            window.is_drawn()
        })?;
        Ok(window)
    }

    /// Whether the window shows a picture, which has far more shades than any blank fill.
    fn is_drawn(&self) -> Result<bool> {
        const LEAST_SHADES: usize = 50;
        let [width, height] = self.size;
        let image =
            self.x11.get_image(ImageFormat::Z_PIXMAP, self.id, 0, 0, width, height, u32::MAX)?.reply()?;
        let mut seen = [false; 256];
        image.data.iter().step_by(4 * 7).for_each(|&blue| seen[usize::from(blue)] = true);
        Ok(seen.iter().filter(|&&seen| seen).count() >= LEAST_SHADES)
    }

    /// Moves the pointer to `place`, given in shares of the width and height, then runs xdotool's `commands`.
    ///
    /// With no window manager, keys go to the window under the pointer.
    pub fn act(&self, place: [f32; 2], commands: &str) -> Result<()> {
        let [x, y] = [0, 1].map(|axis| (place[axis] * f32::from(self.size[axis])) as u16);
        xdotool(&format!("mousemove --window {} {x} {y} {commands}", self.id))
    }

    /// Clicks at `place`, and waits until the editor has dealt with it.
    pub fn click(&self, plugin: &mut Plugin, place: [f32; 2]) -> Result<()> {
        self.act(place, "click 1")?;
        self.copy(plugin).map(drop)
    }

    /// Presses Ctrl+C, and returns the text that the editor puts on the clipboard.
    pub fn copy(&self, plugin: &mut Plugin) -> Result<String> {
        set_clipboard("nothing yet")?;
        self.act(BLANK_SPOT, "key ctrl+c")?;
        wait_for("the editor to copy", || {
            plugin.idle();
            Ok(clipboard()?.starts_with("TM:"))
        })?;
        clipboard()
    }

    /// Closes the editor, then the window.
    pub fn close(self, plugin: &mut Plugin) -> Result<()> {
        let (gui, handle) = plugin.extension::<PluginGui>();
        gui.hide(&handle)?;
        gui.destroy(&handle);
        let children = self.x11.query_tree(self.id)?.reply()?.children;
        ensure!(children.is_empty(), "the editor's window outlived its destruction");
        Ok(self.x11.destroy_window(self.id)?.check()?)
    }
}
