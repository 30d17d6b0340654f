//! An image that outlasts the frame. A window's own buffer is lost each time it is shown.

use egui::Rect;
use egui_glow::glow::{self, HasContext};

pub(super) const BYTES_PER_PIXEL: usize = 4;

/// A rectangle of whole pixels, counted from the top left. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PixelArea {
    pub left: u32,
    pub top: u32,
    pub width: u32,
    pub height: u32,
}

impl PixelArea {
    /// The pixels that `rect` touches in an image of `size`, if any.
    pub fn touched_by(rect: Rect, size: [u32; 2]) -> Option<Self> {
        let left = rect.left().floor() as u32;
        let top = rect.top().floor() as u32;
        let width = (rect.right().ceil() as u32).min(size[0]).saturating_sub(left);
        let height = (rect.bottom().ceil() as u32).min(size[1]).saturating_sub(top);
        (width > 0 && height > 0).then_some(Self { left, top, width, height })
    }
}

/// A piece of the canvas.
#[cfg_attr(any(windows, target_os = "macos"), expect(dead_code, reason = "only X11 copies pixels itself"))]
pub(super) struct Pixels {
    pub area: PixelArea,
    /// Row by row, from the top.
    pub bgra: Vec<u8>,
}

pub(super) struct Canvas {
    framebuffer: glow::Framebuffer,
    image: glow::Renderbuffer,
    pub size: [u32; 2],
}

/// Each function's `gl` must be the canvas's context, and current.
impl Canvas {
    /// Gives nothing where the image could not be copied to the window, as when the driver forces multisampling.
    pub unsafe fn new(gl: &glow::Context, size: [u32; 2]) -> Option<Self> {
        // SAFETY: the context is current, and these calls take no pointers.
        unsafe {
            if gl.get_parameter_i32(glow::SAMPLE_BUFFERS) != 0 {
                return None;
            }
            let canvas = Self {
                framebuffer: gl.create_framebuffer().ok()?,
                image: gl.create_renderbuffer().ok()?,
                size,
            };
            gl.bind_renderbuffer(glow::RENDERBUFFER, Some(canvas.image));
            gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, size[0] as i32, size[1] as i32);
            canvas.bind(gl);
            let attachment = glow::COLOR_ATTACHMENT0;
            gl.framebuffer_renderbuffer(
                glow::FRAMEBUFFER,
                attachment,
                glow::RENDERBUFFER,
                Some(canvas.image),
            );
            let status = gl.check_framebuffer_status(glow::FRAMEBUFFER);
            gl.bind_framebuffer(glow::FRAMEBUFFER, None);
            if status != glow::FRAMEBUFFER_COMPLETE {
                canvas.delete(gl);
                return None;
            }
            Some(canvas)
        }
    }

    /// Makes painting go to the canvas.
    pub unsafe fn bind(&self, gl: &glow::Context) {
        // SAFETY: the context is current.
        unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer)) };
    }

    /// Copies the canvas to the window's buffer, and makes painting go there again.
    pub unsafe fn copy_to_window(&self, gl: &glow::Context) {
        let [width, height] = self.size.map(|side| side as i32);
        // SAFETY: the context is current.
        unsafe {
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, None);
            gl.blit_framebuffer(
                0,
                0,
                width,
                height,
                0,
                0,
                width,
                height,
                glow::COLOR_BUFFER_BIT,
                glow::NEAREST,
            );
            gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        }
    }

    /// Reads `area`, which lies within the canvas. The canvas must be bound.
    pub unsafe fn read(&self, gl: &glow::Context, area: PixelArea) -> Pixels {
        let row_bytes = area.width as usize * BYTES_PER_PIXEL;
        let mut from_bottom = vec![0; row_bytes * area.height as usize];
        let bottom = self.size[1] - area.top - area.height;
        // SAFETY: the context is current, and the buffer has room for the area.
        unsafe {
            gl.read_pixels(
                area.left as i32,
                bottom as i32,
                area.width as i32,
                area.height as i32,
                glow::BGRA,
                glow::UNSIGNED_BYTE,
                glow::PixelPackData::Slice(Some(&mut from_bottom)),
            );
        }
        let rows: Vec<&[u8]> = from_bottom.chunks(row_bytes).rev().collect();
        Pixels { area, bgra: rows.concat() }
    }

    pub unsafe fn delete(self, gl: &glow::Context) {
        // SAFETY: the context is current.
        unsafe {
            gl.delete_framebuffer(self.framebuffer);
            gl.delete_renderbuffer(self.image);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_area_covers_every_pixel_that_is_touched_and_stays_in_the_image() {
        let touched = |x, y| PixelArea::touched_by(Rect::from_x_y_ranges(x, y), [100, 50]);
        assert_eq!(touched(1.5..=3.1, 2.0..=4.0), Some(PixelArea { left: 1, top: 2, width: 3, height: 2 }));
        assert_eq!(
            touched(-9.0..=900.0, -1.0..=51.0),
            Some(PixelArea { left: 0, top: 0, width: 100, height: 50 })
        );
        assert_eq!(touched(100.0..=120.0, 0.0..=10.0), None);
        assert_eq!(touched(0.0..=10.0, -8.0..=-2.0), None);
    }
}
