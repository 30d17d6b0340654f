//! Sends pixels to the X server, through a connection of its own.

use std::error::Error;

use baseview::WindowContext;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, ImageFormat, ImageOrder};
use x11rb::rust_connection::RustConnection;

use crate::window::canvas::{BYTES_PER_PIXEL, Pixels};
use crate::window::system::x11_window;

/// Mesa's renderers that run on the processor.
const SOFTWARE_RENDERERS: [&str; 2] = ["llvmpipe", "softpipe"];
/// Every X server takes requests of this many bytes and a header.
const MOST_BYTES_A_REQUEST: usize = 250_000;

pub(in crate::window) struct DirectCopy {
    connection: RustConnection,
    window: u32,
    graphics_context: u32,
    depth: u8,
}

impl DirectCopy {
    /// Gives nothing if OpenGL's `renderer` is a graphics card, or the window's pixels are not laid out as [`Pixels`] are.
    pub fn new(window: &WindowContext, renderer: &str) -> Option<Self> {
        if !SOFTWARE_RENDERERS.iter().any(|name| renderer.starts_with(name)) {
            return None;
        }
        let window = x11_window(window).ok()?;
        let (connection, _) = x11rb::connect(None).ok()?;
        let depth = connection.get_geometry(window).ok()?.reply().ok()?.depth;
        let visual = connection.get_window_attributes(window).ok()?.reply().ok()?.visual;
        if !takes_bgra(&connection, depth, visual) {
            return None;
        }
        let graphics_context = connection.generate_id().ok()?;
        connection.create_gc(graphics_context, window, &CreateGCAux::new()).ok()?.check().ok()?;
        Some(Self { connection, window, graphics_context, depth })
    }

    pub fn show(&self, pieces: &[Pixels]) -> Result<(), Box<dyn Error>> {
        for piece in pieces {
            self.send(piece)?;
        }
        Ok(self.connection.flush()?)
    }

    fn send(&self, Pixels { area, bgra }: &Pixels) -> Result<(), Box<dyn Error>> {
        let row_bytes = area.width as usize * BYTES_PER_PIXEL;
        let rows_a_request = (MOST_BYTES_A_REQUEST / row_bytes).max(1);
        for (index, rows) in bgra.chunks(rows_a_request * row_bytes).enumerate() {
            let request = self.connection.put_image(
                ImageFormat::Z_PIXMAP,
                self.window,
                self.graphics_context,
                area.width.try_into()?,
                (rows.len() / row_bytes).try_into()?,
                area.left.try_into()?,
                (area.top as usize + index * rows_a_request).try_into()?,
                0,
                self.depth,
                rows,
            )?;
            // The window may be gone by the time that the request arrives.
            request.ignore_error();
        }
        Ok(())
    }
}

fn takes_bgra(connection: &RustConnection, depth: u8, visual: u32) -> bool {
    let setup = connection.setup();
    let has_four_bytes =
        setup.pixmap_formats.iter().any(|format| format.depth == depth && format.bits_per_pixel == 32);
    let depths = setup.roots.iter().flat_map(|screen| &screen.allowed_depths);
    let masks = depths
        .flat_map(|depth| &depth.visuals)
        .find(|candidate| candidate.visual_id == visual)
        .map(|visual| [visual.red_mask, visual.green_mask, visual.blue_mask]);
    has_four_bytes
        && setup.image_byte_order == ImageOrder::LSB_FIRST
        && masks == Some([0xFF_0000, 0xFF00, 0xFF])
}
