//! Paints egui's shapes with OpenGL.

use std::error::Error;
use std::sync::Arc;

use baseview::WindowContext;
use baseview::dpi::PhysicalSize;
use baseview::gl::GlContext;
use egui::{ClippedPrimitive, Rect, Rgba, TexturesDelta};
use egui_glow::glow::{self, HasContext};
use mordant_editor::GROUND;

use super::canvas::{Canvas, PixelArea};
use super::direct_copy::DirectCopy;

/// One frame, ready to paint.
pub(super) struct Picture {
    pub primitives: Vec<ClippedPrimitive>,
    pub textures: TexturesDelta,
    pub pixels_per_point: f32,
    /// The areas in which it is painted over the last picture, in points. With none, it is whole.
    pub areas: Option<Vec<Rect>>,
}

impl Picture {
    /// The pixels that it paints, in a window of `size`.
    fn pixel_areas(&self, size: [u32; 2]) -> impl Iterator<Item = PixelArea> {
        let areas = self.areas.as_deref().unwrap_or(&[Rect::EVERYTHING]);
        areas.iter().filter_map(move |&area| PixelArea::touched_by(area * self.pixels_per_point, size))
    }
}

/// egui takes a change of textures that is dropped for a mistake, but a window that cannot paint has no choice.
impl Drop for Picture {
    fn drop(&mut self) {
        self.textures.clear();
    }
}

pub(super) struct Painter {
    context: GlContext,
    painter: egui_glow::Painter,
    canvas: Option<Canvas>,
    direct_copy: Option<DirectCopy>,
}

impl Painter {
    pub fn new(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let context = window.gl_context().ok_or("there is no OpenGL")?;
        let painter = while_current(&context, || {
            // SAFETY: the functions are those of the context, which is current whenever they are called.
            let gl =
                unsafe { glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name)) };
            let dithers = true;
            egui_glow::Painter::new(Arc::new(gl), "", None, dithers)
        })??;
        // SAFETY: the context is current.
        let renderer =
            while_current(&context, || unsafe { painter.gl().get_parameter_string(glow::RENDERER) })?;
        let direct_copy = DirectCopy::new(window, &renderer);
        Ok(Self { context, painter, canvas: None, direct_copy })
    }

    pub fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    /// Whether it still has the last picture, at `size`, so that the next need not be whole.
    pub fn has_picture(&self, size: PhysicalSize<u32>) -> bool {
        self.canvas.as_ref().is_some_and(|canvas| canvas.size == [size.width, size.height])
    }

    pub fn paint(&mut self, mut picture: Picture, size: PhysicalSize<u32>) -> Result<(), Box<dyn Error>> {
        if picture.areas.as_ref().is_some_and(Vec::is_empty) {
            return Ok(());
        }
        let needs_canvas = !self.has_picture(size);
        let size = [size.width, size.height];
        let gl = Arc::clone(self.painter.gl());
        let context = self.context.clone();
        while_current(&context, || {
            // SAFETY: the context is current.
            unsafe {
                if needs_canvas {
                    if let Some(old) = self.canvas.take() {
                        old.delete(&gl);
                    }
                    self.canvas = Canvas::new(&gl, size);
                }
                if let Some(canvas) = &self.canvas {
                    canvas.bind(&gl);
                }
            }
            if picture.areas.is_none() {
                self.painter.clear(size, Rgba::from(GROUND).to_array());
            }
            let Picture { primitives, textures, pixels_per_point, .. } = &mut picture;
            self.painter.paint_and_update_textures(size, *pixels_per_point, primitives, textures);
            // SAFETY: the context is current.
            unsafe { self.show(&gl, &picture) }
        })?
    }

    /// Brings what has just been painted to the screen. `gl` must be current.
    unsafe fn show(&self, gl: &glow::Context, picture: &Picture) -> Result<(), Box<dyn Error>> {
        match (&self.canvas, &self.direct_copy) {
            (Some(canvas), Some(direct_copy)) => {
                // SAFETY: as the caller promises. The canvas is still bound.
                let read = |area| unsafe { canvas.read(gl, area) };
                let pieces: Vec<_> = picture.pixel_areas(canvas.size).map(read).collect();
                return direct_copy.show(&pieces);
            }
            // SAFETY: as the caller promises.
            (Some(canvas), None) => unsafe { canvas.copy_to_window(gl) },
            (None, _) => {}
        }
        Ok(self.context.swap_buffers()?)
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        // If the window has gone, its textures go with the context. The canvas always does.
        let _ = while_current(&self.context, || self.painter.destroy());
    }
}

fn while_current<T>(context: &GlContext, draw: impl FnOnce() -> T) -> Result<T, baseview::Error> {
    // SAFETY: a context cannot leave the window's thread, so it is current on no other.
    unsafe { context.make_current() }?;
    let result = draw();
    // SAFETY: as above.
    unsafe { context.make_not_current() }?;
    Ok(result)
}
