//! The editor's window: our own adapter between egui and baseview.
//!
//! A [`Window`] lives on the host's main thread. The `Handler` behind it runs the editor: on that same
//! thread on Windows and macOS, but on a thread of its own on X11. So nothing in this module calls a host.
//! What the editor wants of one waits until the host glue fetches it.

#[cfg(feature = "standalone")]
mod app;
mod canvas;
mod desktop;
mod direct_copy;
mod drag_and_drop;
mod gui;
mod handler;
mod input;
mod keys;
mod painter;
mod scene;
mod screen;
mod signals;
mod system;

use std::cell::{Cell, OnceCell, RefCell};
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use baseview::WindowSettings;
use baseview::gl::GlConfig;
use mordant_editor::Editor;
use mordant_engine::link::Link;

#[cfg(feature = "standalone")]
pub(crate) use self::app::run_app_window;
use self::desktop::SystemDesktop;
#[cfg(feature = "standalone")]
pub(crate) use self::desktop::user_folder;
use self::handler::{Handler, Owner, Parts};
use self::screen::Screen;
pub(crate) use self::screen::Size;
use self::signals::Signals;
pub(crate) use self::system::{Parent, is_supported};

/// The editor's place in a host's window. It can be opened and closed any number of times.
///
/// A host may call back into the plugin while it is being called, so no borrow outlasts a statement here.
pub(crate) struct Window {
    link: Arc<Link>,
    /// Made when first opened: an instance whose editor stays closed pays nothing for it.
    editor: OnceCell<(Arc<Mutex<Editor>>, SystemDesktop)>,
    /// The scale that the host has named, if it has.
    host_scale: Cell<Option<f64>>,
    /// The size that the host knows of, and the screen that it is meant for.
    layout: Cell<Option<Layout>>,
    opening: RefCell<Option<Rc<Opening>>>,
}

#[derive(Clone, Copy)]
struct Layout {
    screen: Screen,
    size: Size,
}

/// One opening of the window.
struct Opening {
    window: baseview::Window,
    signals: Arc<Signals>,
    /// A size that the host is yet to be asked for.
    wanted_size: Cell<Option<Size>>,
}

impl Window {
    pub fn new(link: Arc<Link>) -> Self {
        Self {
            link,
            editor: OnceCell::new(),
            host_scale: Cell::new(None),
            layout: Cell::new(None),
            opening: RefCell::new(None),
        }
    }

    pub fn is_open(&self) -> bool {
        self.opening().is_some()
    }

    /// Opens the window in `parent`, hidden. `after_frame` is called on the editor's thread whenever the
    /// editor may have something for the host, with nothing locked. It is told whether a new size is wanted.
    pub fn open(&self, parent: Parent, after_frame: Box<dyn Fn(bool) + Send>) -> Result<(), Box<dyn Error>> {
        if self.is_open() {
            return Err("it is open already".into());
        }
        let known = self.layout();
        let screen = self.screen(Some(parent));
        let size = if screen == known.screen { known.size } else { screen.opening_size(self.link.zoom()) };

        let signals = Arc::new(Signals::default());
        signals.set_scale(screen.pixels_per_point());
        signals.set_hidden(true);
        let parts = self.parts(Arc::clone(&signals), Owner::Host { after_frame });
        let window = create(WindowSettings::new().with_parent(&parent).with_size(size), parts)?;
        // On X11 a window that is closed before it has answered any request never stops.
        window.hide()?;

        let wanted_size = Cell::new((size != known.size).then_some(size));
        self.layout.set(Some(Layout { screen, size }));
        self.opening.replace(Some(Rc::new(Opening { window, signals, wanted_size })));
        Ok(())
    }

    /// Closes the window, if it is open. When this returns, none of its code runs any more.
    pub fn close(&self) {
        self.layout.set(None);
        let Some(opening) = self.opening.take() else { return };
        opening.signals.request_close();
        system::wait_until_closed(&opening.window);
        // baseview passes a panic of the window's thread on to whoever drops the window.
        let _ = catch_unwind(AssertUnwindSafe(|| drop(opening)));
    }

    pub fn set_shown(&self, is_shown: bool) -> Result<(), Box<dyn Error>> {
        let Some(opening) = self.opening() else { return Ok(()) };
        opening.signals.set_hidden(!is_shown);
        Ok(if is_shown { opening.window.show() } else { opening.window.hide() }?)
    }

    /// The size that the window has, or will open at.
    pub fn size(&self) -> Size {
        self.layout().size
    }

    /// The size that suits the page and is nearest to `size`.
    pub fn nearest_size(&self, size: Size) -> Size {
        self.layout().screen.nearest_size(size)
    }

    /// Takes the size that the host has given. Only a change of size changes the saved zoom.
    pub fn resize(&self, size: Size) -> Result<(), Box<dyn Error>> {
        let layout = self.layout();
        if size == layout.size {
            return Ok(());
        }
        self.layout.set(Some(Layout { size, ..layout }));
        self.link.set_zoom(layout.screen.zoom_to_save(size));
        let Some(opening) = self.opening() else { return Ok(()) };
        Ok(opening.window.resize(size)?)
    }

    /// Takes the host's pixels per point, and returns whether they are of use on this system.
    pub fn set_scale(&self, scale: f64) -> bool {
        if !Screen::accepts_scale(scale) {
            return false;
        }
        self.host_scale.set(Some(scale));
        let Some(opening) = self.opening() else {
            self.layout.set(None);
            return true;
        };
        let layout = self.layout();
        if layout.screen.scale != scale {
            let screen = Screen { scale, ..layout.screen };
            self.layout.set(Some(Layout { screen, ..layout }));
            opening.signals.set_scale(screen.pixels_per_point());
            opening.wanted_size.set(Some(screen.opening_size(self.link.zoom())));
        }
        true
    }

    /// The size to ask the host for, if the user or a new scale has called for one since the last call.
    pub fn take_wanted_size(&self) -> Option<Size> {
        let opening = self.opening()?;
        let for_new_scale = opening.wanted_size.take();
        let chosen = opening.signals.take_wanted_zoom().map(|zoom| self.layout().screen.size_at(zoom));
        chosen.or(for_new_scale)
    }

    fn opening(&self) -> Option<Rc<Opening>> {
        self.opening.borrow().clone()
    }

    fn layout(&self) -> Layout {
        if let Some(layout) = self.layout.get() {
            return layout;
        }
        let screen = self.screen(None);
        let layout = Layout { screen, size: screen.opening_size(self.link.zoom()) };
        self.layout.set(Some(layout));
        layout
    }

    fn screen(&self, parent: Option<Parent>) -> Screen {
        let screen = system::screen(parent);
        Screen { scale: self.host_scale.get().unwrap_or(screen.scale), ..screen }
    }

    fn parts(&self, signals: Arc<Signals>, owner: Owner) -> Parts {
        let (editor, desktop) = self.editor.get_or_init(|| {
            let desktop = SystemDesktop::default();
            let editor = Editor::new(Arc::clone(&self.link), Box::new(desktop.clone()));
            (Arc::new(Mutex::new(editor)), desktop)
        });
        Parts {
            link: Arc::clone(&self.link),
            editor: Arc::clone(editor),
            desktop: desktop.clone(),
            signals,
            owner,
        }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.close();
    }
}

fn create(settings: WindowSettings, parts: Parts) -> Result<baseview::Window, Box<dyn Error>> {
    if !is_supported() {
        return Err("it needs macOS 14 or later".into());
    }
    let settings = settings.with_title("Mordant").with_gl_config(GlConfig::default());
    Ok(baseview::Window::create(settings, |window| Handler::new(window, parts))?)
}
