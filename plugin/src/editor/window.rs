//! The editor as the host sees it.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use egui::{Context, CursorIcon, Event, Id, Rect, Sense, Ui, Vec2, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{self, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp,
    RepaintNotifier, create_egui_editor,
};

use super::dialogs::Dialogs;
use super::native::Native;
use super::scene::Daw;
use super::screen::Screen;
use super::{View, export, theme};
use crate::document::{Command, Commands, Preference};

pub const DEFAULT_SIZE: Vec2 = vec2(1040.0, 640.0);
pub const SMALLEST_SIZE: Vec2 = vec2(820.0, 520.0);

/// Makes a new egui editor for each window. One that lasted could not take the size from state
/// loaded later, and is never told that its window has closed.
pub struct Editor {
    screen: Arc<Screen>,
    commands: Commands,
    daw: Box<dyn Fn() -> Daw + Send>,
    /// Physical pixels to a logical one, as the last window found them.
    scale: Arc<AtomicF64>,
}

impl Editor {
    /// The host has not said who it is yet, so `daw` is asked when a window opens.
    pub fn new(
        screen: Arc<Screen>,
        commands: Commands,
        daw: impl Fn() -> Daw + Send + 'static,
    ) -> Self {
        Self {
            screen,
            commands,
            daw: Box::new(daw),
            scale: Arc::new(AtomicF64::new(1.0)),
        }
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        let size = self
            .screen
            .snapshot()
            .preferences
            .window_size
            .map_or(DEFAULT_SIZE, Vec2::from)
            .max(SMALLEST_SIZE);
        LogicalSize::new(size.x, size.y)
    }
}

impl editor::Editor for Editor {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(self.logical_size(), 1.0);
        let notifier = RepaintNotifier::new();
        let repaint = notifier.clone();
        self.screen.connect(move || repaint.request_repaint());
        self.commands.send(Command::Watch(true));

        let settings = EguiNiceSettings::new()
            .with_tile("Concord")
            .with_resize_hint(self.resize_hint());
        let window = Window {
            view: View::new(
                self.screen.clone(),
                self.commands.clone(),
                (self.daw)(),
                Dialogs::native(),
                export::default_folder(),
            ),
            native: Native::default(),
            scale: self.scale.clone(),
        };
        create_egui_editor(state, notifier, settings, window)
            .ok_or("egui made no editor")?
            .spawn(
                parent,
                wait_for_parent,
                fallback_scale_factor,
                gui_context,
                host,
            )
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), self.scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable()
            .with_min_logical_size(LogicalSize::new(SMALLEST_SIZE.x, SMALLEST_SIZE.y))
    }
}

struct Window {
    view: View,
    native: Native,
    scale: Arc<AtomicF64>,
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        context: Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        theme::install(&context);
        frame.set_clear_color(theme::BACKDROP.into());
        self.scale
            .store(frame.baseview_window().scale_factor(), Relaxed);
        self.native = Native::attach(frame.baseview_window());
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        // Asked before the frame, so that the return key that ends typing is not the host's.
        self.native
            .pass_on_keys(!ui.ctx().egui_wants_keyboard_input());
        if let Some(file) = self.view.show(ui) {
            // The system takes the pointer over, and may never report the release.
            ui.ctx().stop_dragging();
            if let Err(cause) = self.native.drag(frame.baseview_window(), &file) {
                let file = file.display();
                self.view
                    .messages
                    .warn(format!("Cannot drag ({cause}). The file is {file}."));
            }
        }
        resize_corner(ui, &mut self.native);
        let typing = ui.ctx().egui_wants_keyboard_input();
        frame.set_key_capture(if typing {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.scale.store(size.scale_factor, Relaxed);
        let size = (size.logical.width as f32, size.logical.height as f32);
        self.view
            .commands
            .send(Command::Prefer(Preference::WindowSize(size)));
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.view.commands.send(Command::Watch(false));
    }
}

/// For hosts whose plugin windows have no frame to drag.
fn resize_corner(ui: &Ui, native: &mut Native) {
    let corner = ui.max_rect().max;
    let grip = Rect::from_min_max(corner - Vec2::splat(14.0), corner);
    let response = ui
        .interact(grip, Id::unique("resize"), Sense::DRAG)
        .on_hover_cursor(CursorIcon::ResizeNwSe);
    for reach in [7.0, 11.0] {
        let ends = [corner - vec2(reach, 3.0), corner - vec2(3.0, reach)];
        ui.painter().line_segment(ends, (1.0, theme::TEXT_FAINT));
    }
    if response.drag_started() || response.drag_stopped() {
        native.set_resizing(response.dragged());
    }
    // The pointer's speed is no guide: egui forgets it whenever the pointer outruns the window.
    let moved = ui.input(|input| {
        input
            .events
            .iter()
            .any(|event| matches!(event, Event::PointerMoved(_)))
    });
    if let Some(pointer) = response
        .interact_pointer_pos()
        .filter(|_| moved && response.dragged())
    {
        let size = (pointer.to_vec2() + grip.size() / 2.0)
            .max(SMALLEST_SIZE)
            .round();
        ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size));
    }
}
