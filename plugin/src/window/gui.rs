//! egui's state for as long as the window is in sight. A window that is shown again starts with a new one, so
//! that no drag, menu or half-typed value survives being hidden.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use baseview::dpi::PhysicalSize;
use egui::{
    Context, CursorIcon, OutputCommand, Pos2, RawInput, Rect, TexturesDelta, ViewportCommand, ViewportId,
    vec2,
};
use mordant_editor::{Editor, PAGE};

use super::input::Input;
use super::painter::Picture;
use super::scene::Scene;
use super::screen::fitting_zoom;

/// Playheads and the scope move at most this often. What the user does is answered at once.
const ANIMATION_INTERVAL: Duration = Duration::from_millis(30);
/// A host may give the window any size, and the page must still be whole.
const SMALLEST_ZOOM: f32 = 0.25;

/// The window's pixels, and how many make a point at 100 %.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Viewport {
    pub size: PhysicalSize<u32>,
    pub scale: f64,
}

impl Viewport {
    pub fn zoom(self) -> f32 {
        fitting_zoom(self.size.to_logical(self.scale)).max(SMALLEST_ZOOM)
    }

    fn pixels_per_point(self) -> f32 {
        self.zoom() * self.scale as f32
    }
}

/// What one frame brings forth.
pub(super) struct Frame {
    pub picture: Picture,
    pub cursor: CursorIcon,
    pub copied_text: Option<String>,
    pub wanted_zoom: Option<f32>,
}

pub(super) struct Gui {
    pub input: Input,
    context: Context,
    max_texture_side: usize,
    started: Instant,
    last_frame: Instant,
    next_frame: Option<Instant>,
    displays_have_moved: bool,
    scene: Scene,
    /// What the scene was painted for.
    painted_for: Option<Viewport>,
}

impl Gui {
    pub fn new(max_texture_side: usize) -> Self {
        let context = Context::default();
        context.options_mut(|options| options.zoom_with_keyboard = false);
        Editor::install(&context);
        let now = Instant::now();
        Self {
            input: Input::default(),
            context,
            max_texture_side,
            started: now,
            last_frame: now,
            next_frame: Some(now),
            displays_have_moved: false,
            scene: Scene::default(),
            painted_for: None,
        }
    }

    pub fn context(&self) -> &Context {
        &self.context
    }

    pub fn request_frame(&mut self) {
        self.request_frame_at(Instant::now());
    }

    pub fn request_animation_frame(&mut self) {
        self.request_frame_at(self.last_frame + ANIMATION_INTERVAL);
    }

    fn request_frame_at(&mut self, time: Instant) {
        self.next_frame = Some(self.next_frame.map_or(time, |next| next.min(time)));
    }

    pub fn is_frame_due(&self) -> bool {
        !self.input.is_empty() || self.next_frame.is_some_and(|next| next <= Instant::now())
    }

    /// The next picture is to be whole.
    pub fn forget_picture(&mut self) {
        self.painted_for = None;
    }

    pub fn request_displays(&mut self) {
        self.displays_have_moved = true;
    }

    pub fn are_displays_due(&self) -> bool {
        self.displays_have_moved && self.last_frame.elapsed() >= ANIMATION_INTERVAL
    }

    /// Moves the displays alone. If that will not do, it gives nothing and a frame is due.
    pub fn run_displays(&mut self, editor: &mut Editor, viewport: Viewport) -> Option<Picture> {
        self.last_frame = Instant::now();
        let replaced_area = self.replace_displays(editor);
        self.displays_have_moved = editor.are_displays_moving();
        let can_paint_over = self.painted_for == Some(viewport);
        let (Some(area), true) = (replaced_area, can_paint_over) else {
            self.request_frame();
            return None;
        };
        Some(self.picture(Some(vec![area]), TexturesDelta::default(), self.context.pixels_per_point()))
    }

    /// Returns the area that they cover.
    fn replace_displays(&mut self, editor: &mut Editor) -> Option<Rect> {
        let displays = editor.redraw_displays(&self.context, self.started.elapsed().as_secs_f64())?;
        let area = displays.clip_rect;
        let is_replaced = self.scene.replace_group(displays);
        is_replaced.then_some(area)
    }

    /// The scene within `areas`, or with none all of it.
    fn picture(&self, areas: Option<Vec<Rect>>, textures: TexturesDelta, pixels_per_point: f32) -> Picture {
        let whole = [self.context.viewport_rect()];
        let painted = areas.as_deref().unwrap_or(&whole);
        let shapes = painted.iter().flat_map(|&area| self.scene.shapes_in(area)).collect();
        let primitives = self.context.tessellate(shapes, pixels_per_point);
        Picture { primitives, textures, pixels_per_point, areas }
    }

    pub fn run(&mut self, editor: &mut Editor, viewport: Viewport) -> Frame {
        self.last_frame = Instant::now();
        self.context.options_mut(|options| options.zoom_factor = viewport.zoom());
        let input = self.take_input(viewport);
        let output = self.context.run_ui(input, |ui| {
            let shown = catch_unwind(AssertUnwindSafe(|| editor.show(ui)));
            if shown.is_err() {
                editor.recover();
            }
        });

        self.next_frame = None;
        let mut wanted_zoom = None;
        if let Some(root) = output.viewport_output.get(&ViewportId::ROOT) {
            self.next_frame = Instant::now().checked_add(root.repaint_delay);
            for command in &root.commands {
                if let ViewportCommand::InnerSize(points) = command {
                    wanted_zoom = Some(points.x * viewport.zoom() / PAGE.x);
                }
            }
        }
        let mut copied_text = None;
        for command in output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                copied_text = Some(text);
            }
        }
        self.displays_have_moved = editor.are_displays_moving();
        let can_paint_over = self.painted_for == Some(viewport) && output.textures_delta.is_empty();
        self.painted_for = Some(viewport);
        let changed_areas = self.scene.replace(output.shapes);
        let areas = if can_paint_over { changed_areas } else { None };
        let picture = self.picture(areas, output.textures_delta, output.pixels_per_point);
        Frame { picture, cursor: output.platform_output.cursor_icon, copied_text, wanted_zoom }
    }

    fn take_input(&mut self, viewport: Viewport) -> RawInput {
        let pixels = vec2(viewport.size.width as f32, viewport.size.height as f32);
        let mut input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, pixels / viewport.pixels_per_point())),
            max_texture_side: Some(self.max_texture_side),
            time: Some(self.started.elapsed().as_secs_f64()),
            events: self.input.take(viewport.pixels_per_point()),
            ..RawInput::default()
        };
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point =
            Some(viewport.scale as f32);
        input
    }
}
